// Precomputed heat-bath sampling. A draw picks a source (one electron or a pair, by position in the occupied list),
// then a move of that source's group in proportion to its weight, from an alias table.
import type { BySpin } from '@ergode/kernel';
import { buildAliasTable } from '@ergode/numerics';
import { claim, GROUP_WORDS, type MoveCensus, type MoveTables } from './move-tables';

export interface HeatBathTables {
  /** For each move, three words: a cutoff out of 2^32, the draw below it, and the draw above it. */
  readonly aliases: number;
  /** 2^cellBits equal cells of the unit interval, each holding its source's number. */
  readonly cells: number;
  readonly cellBits: number;
  /** 32 bytes each: two positions, the start of its share out of 2^32, the integer 2^31 / share, and 1 / share. */
  readonly sources: number;
}

export function buildHeatBath(
  tables: MoveTables,
  census: MoveCensus,
  half: number,
  electrons: BySpin<number>,
  reference: readonly number[],
): HeatBathTables {
  const weighted = weighSources(tables, half, electrons, reference);
  const cellBits = Math.ceil(Math.log2(32 * Math.max(1, weighted.length)));
  const result: HeatBathTables = {
    aliases: claim(tables.memory, 12 * (census.total + 1)),
    cells: claim(tables.memory, 2 * 2 ** cellBits),
    cellBits,
    sources: claim(tables.memory, 32 * Math.max(1, weighted.length)),
  };
  writeAliases(tables, census, result.aliases);

  const { buffer } = tables.memory;
  const cells = new Uint16Array(buffer, result.cells, 2 ** cellBits);
  const view = new DataView(buffer, result.sources);
  const total = weighted.reduce((sum, source) => sum + source.weight, 0);
  let running = 0;
  let start = 0;
  weighted.forEach(({ first, second, weight }, index) => {
    // Every source gets one cell, and the others go by weight. Its share is whatever that comes to.
    running += weight;
    const end = index + 1 + Math.round((running / total) * (cells.length - weighted.length));
    const share = (end - start) / cells.length;
    cells.fill(index, start, end);
    view.setUint16(32 * index, first, true);
    view.setUint16(32 * index + 2, second, true);
    view.setUint32(32 * index + 4, start * 2 ** (32 - cellBits), true);
    view.setBigUint64(32 * index + 8, (1n << BigInt(31 + cellBits)) / BigInt(end - start), true);
    view.setFloat64(32 * index + 16, 1 / share, true);
    start = end;
  });
  return result;
}

interface Source {
  readonly first: number;
  readonly second: number;
  readonly weight: number;
}

/** A position fixes an electron's spin but not its orbital, so sources of the same spins get the same weight. */
function weighSources(
  tables: MoveTables,
  half: number,
  electrons: BySpin<number>,
  reference: readonly number[],
): Source[] {
  const bits = 2 * half;
  const numbers = new Float64Array(tables.memory.buffer, tables.groups);
  const familyOf = (single: boolean, betas: number): number => 3 * +single + betas;
  const meanWeights = (among: readonly number[]): number[] => {
    const sums = new Array<number>(6).fill(0);
    const counts = new Array<number>(6).fill(0);
    among.forEach((i, position) => {
      for (const j of among.slice(position)) {
        const family = familyOf(i === j, +(i >= half) + +(j >= half));
        sums[family] += numbers[(GROUP_WORDS / 2) * (i * bits + j) + 2];
        counts[family]++;
      }
    });
    return sums.map((sum, family) => sum / Math.max(1, counts[family]));
  };
  // The mean over all orbitals keeps a family alive when the reference has none of its moves.
  const near = meanWeights(reference);
  const overall = meanWeights(Array.from({ length: bits }, (_, bit) => bit));

  const sources: Source[] = [];
  const count = electrons.alpha + electrons.beta;
  for (let first = 0; first < count; first++) {
    for (let second = first; second < count; second++) {
      const family = familyOf(first === second, +(first >= electrons.alpha) + +(second >= electrons.alpha));
      const weight = near[family] + overall[family];
      if (weight > 0) sources.push({ first, second, weight });
    }
  }
  return sources;
}

function writeAliases(tables: MoveTables, census: MoveCensus, address: number): void {
  const { buffer } = tables.memory;
  const groups = new Uint32Array(buffer, tables.groups, GROUP_WORDS * census.lengths.length);
  const elements = new Float64Array(buffer, tables.elements, census.total);
  const targets = new Uint32Array(buffer, tables.targets, census.total);
  const slots = new Uint32Array(buffer, address, 3 * census.total);
  const longest = census.lengths.reduce((most, length) => Math.max(most, length), 0);
  const [weights, cutoffs, aliases] = [new Float64Array(longest), new Float64Array(longest), new Uint32Array(longest)];
  // A single is drawn as its move's number, and a double as its targets with the sign in the top bit.
  const drawOf = (move: number): number =>
    move < census.singles ? move : targets[move] | (+(elements[move] < 0) << 31);

  const done = new Set<number>();
  for (let at = 0; at < groups.length; at += GROUP_WORDS) {
    const [first, length] = [groups[at], groups[at + 1]];
    if (length === 0 || done.has(first)) continue;
    done.add(first);
    for (let k = 0; k < length; k++) weights[k] = Math.abs(elements[first + k]);
    buildAliasTable(weights.subarray(0, length), cutoffs.subarray(0, length), aliases.subarray(0, length));
    for (let k = 0; k < length; k++) {
      const slot = 3 * (first + k);
      slots[slot] = Math.min(2 ** 32 - 1, Math.round(cutoffs[k] * 2 ** 32));
      slots[slot + 1] = drawOf(first + k);
      slots[slot + 2] = drawOf(first + (cutoffs[k] < 1 ? aliases[k] : k));
    }
  }
}
