import {
  type ColumnEntries,
  type ColumnSampler,
  InputError,
  type SparseColumns,
  type SpectrumEnd,
  type SpinSymmetry,
} from '@ergode/kernel';
import { entryBuffer } from '@ergode/projector';
import { bitOf, flipBit, keyOf, wordsFor } from './bits';
import type { Bond, Lattice } from './lattice';
import { binomial, extremeSpins } from './spin-states';

export interface Exchange {
  readonly lattice: Lattice;
  readonly up: number;
  readonly coupling: number;
  readonly constant: number;
}

/** constant + coupling · Σ_bonds S·S, among the states with a given number of up spins. Bit i is set if site i is up. */
export class ExchangeColumns implements SparseColumns {
  readonly symmetric = true;
  readonly hamiltonian = true;
  readonly keyWords: number;
  readonly dimension: number;
  readonly maxColumnLength: number;
  readonly typicalColumnLength: number;
  readonly spin: SpinSymmetry;
  /** The two sites of each bond, end to end. */
  private readonly ends: Int32Array;
  private readonly output: ColumnEntries;

  constructor(private readonly model: Exchange) {
    const { lattice, up } = model;
    const { sites, bonds } = lattice;
    this.keyWords = wordsFor(sites);
    this.dimension = binomial(sites, up);
    this.ends = Int32Array.from(bonds.flat());
    this.maxColumnLength = Math.min(bonds.length, up * (sites - up));
    this.typicalColumnLength = Math.max(
      1,
      Math.min(this.maxColumnLength, Math.round((2.5 * bonds.length * up * (sites - up)) / sites ** 2)),
    );
    this.output = entryBuffer(this.keyWords, this.maxColumnLength);
    const upAt = (twiceProjection: number): number => (sites + twiceProjection) / 2;
    this.spin = {
      twiceProjection: 2 * up - sites,
      dimensionAt: (twiceProjection) => binomial(sites, upAt(twiceProjection)),
      sectorAt: (twiceProjection) => new ExchangeColumns({ ...model, up: upAt(twiceProjection) }),
      // S² = 3N/4 + 2 Σ_{i<j} S_i·S_j.
      squared: () =>
        new ExchangeColumns({
          lattice: { ...lattice, bonds: allPairs(sites) },
          up,
          coupling: 2,
          constant: 0.75 * sites,
        }),
    };
  }

  diagonal(keys: Uint32Array, out: Float64Array): void {
    const { ends, keyWords, model } = this;
    for (let j = 0, at = 0; at < keys.length; j++, at += keyWords) {
      let opposed = 0;
      for (let b = 0; b < ends.length; b += 2) opposed += bitOf(keys, at, ends[b]) ^ bitOf(keys, at, ends[b + 1]);
      out[j] = model.constant + model.coupling * (ends.length / 8 - opposed / 2);
    }
  }

  list(keys: Uint32Array): ColumnEntries {
    const { ends, keyWords, output } = this;
    let count = 0;
    for (let j = 0, at = 0; at < keys.length; j++, at += keyWords) {
      for (let b = 0; b < ends.length; b += 2) count += this.exchange(keys, at, b, count);
      output.ends[j] = count;
    }
    output.values.fill(this.model.coupling / 2, 0, count);
    return output;
  }

  /** Draws a bond, which gives nothing if its spins are parallel. */
  sampler(): ColumnSampler {
    const { keyWords, output } = this;
    const bonds = this.ends.length / 2;
    return (keys, draws, random) => {
      let count = 0;
      for (let j = 0, at = 0; at < keys.length; j++, at += keyWords) {
        for (let left = bonds > 0 ? draws[j] : 0; left > 0; left--) {
          count += this.exchange(keys, at, 2 * Math.floor(random.uniform() * bonds), count);
        }
        output.ends[j] = count;
      }
      output.values.fill((bonds * this.model.coupling) / 2, 0, count);
      return output;
    };
  }

  extremeStates(end: SpectrumEnd, count: number): Uint32Array {
    const { lattice, up, coupling } = this.model;
    return extremeSpins(lattice, up, coupling > 0 === (end === 'lowest') ? 'opposed' : 'aligned', count);
  }

  parseState(state: unknown): Uint32Array {
    const { lattice, up } = this.model;
    if (typeof state !== 'string' || state.length !== lattice.sites || !/^[ud]*$/.test(state)) {
      throw new InputError(`${JSON.stringify(state)} is not a state of ${lattice.sites} spins.`, {
        hint: 'Write u or d for each site, from site 0 on, as in udud.',
      });
    }
    const raised = [...state].flatMap((spin, site) => (spin === 'u' ? [site] : []));
    if (raised.length !== up)
      throw new InputError(`"${state}" has ${raised.length} up spins, but the sector has ${up}.`);
    return keyOf(raised, this.keyWords);
  }

  formatState(key: Uint32Array): string {
    return Array.from({ length: this.model.lattice.sites }, (_, site) => 'du'[bitOf(key, 0, site)]).join('');
  }

  /** Writes the key with a bond's spins flipped as entry `count`, and gives 1 if they were opposed, so that it stays. */
  private exchange(keys: Uint32Array, at: number, bond: number, count: number): number {
    const { keyWords, ends } = this;
    const rows = this.output.keys;
    const to = count * keyWords;
    for (let w = 0; w < keyWords; w++) rows[to + w] = keys[at + w];
    flipBit(rows, to, ends[bond]);
    flipBit(rows, to, ends[bond + 1]);
    return bitOf(keys, at, ends[bond]) ^ bitOf(keys, at, ends[bond + 1]);
  }
}

function allPairs(sites: number): Bond[] {
  return Array.from({ length: sites }, (_, q) => Array.from({ length: q }, (_, p): Bond => [p, q])).flat();
}
