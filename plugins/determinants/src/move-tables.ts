import { InputError } from '@ergode/kernel';
import { WASM_PAGE } from '@ergode/numerics';
import { type Moves, type MoveVisitor, SPINS } from './moves';

/** A group is 32-bit words: first move, count, the two targets' bit offsets, padding. Then a float: the total weight. */
export const GROUP_WORDS = 6;
/** Element, targets and alias slot. */
const BYTES_PER_MOVE = 8 + 4 + 12;
export const MAX_PAGES = 65536;

/** The moves out of one spin orbital (i = j) or two (i < j), and how many there are. */
export interface MoveCensus {
  /** By `i * bits + j`. */
  readonly lengths: Uint32Array;
  readonly singles: number;
  readonly total: number;
}

/** Addresses in a memory that all threads of a process share. */
export interface MoveTables {
  readonly memory: WebAssembly.Memory;
  readonly pairEnergies: number;
  readonly groups: number;
  /** A double's element, or a single's sampling weight. Singles come first. */
  readonly elements: number;
  /** a + 2^15 b, as orbitals. */
  readonly targets: number;
  readonly singleRows: number;
}

/** Takes fresh pages of a shared memory. Growing is atomic, so threads may do this at the same time. */
export function claim(memory: WebAssembly.Memory, bytes: number): number {
  return memory.grow(Math.ceil(bytes / WASM_PAGE)) * WASM_PAGE;
}

/** A group's bits, and the bit offsets of its two targets. */
type GroupPlace = readonly [i: number, j: number, offsetA: number, offsetB: number];

/** Visits each distinct list of double moves, with the groups that use it. Restricted orbitals share lists. */
function forEachDoubleList(
  moves: Moves,
  half: number,
  visit: (places: readonly GroupPlace[], list: (visitor: MoveVisitor) => void) => void,
): void {
  const { orbitals, restricted } = moves.integrals;
  for (let i = 0; i < orbitals; i++) {
    for (let j = 0; j < orbitals; j++) {
      const mixed: GroupPlace[] = [[i, half + j, 0, half]];
      if (restricted && i < j) mixed.push([j, half + i, half, 0]);
      if (!restricted || i <= j) visit(mixed, (visitor) => moves.oppositeSpin(i, j, visitor));
      if (i >= j) continue;
      const alpha: GroupPlace = [i, j, 0, 0];
      const beta: GroupPlace = [half + i, half + j, half, half];
      visit(restricted ? [alpha, beta] : [alpha], (visitor) => moves.sameSpin('alpha', i, j, visitor));
      if (!restricted) visit([beta], (visitor) => moves.sameSpin('beta', i, j, visitor));
    }
  }
}

export function countMoves(moves: Moves, half: number): MoveCensus {
  const bits = 2 * half;
  const lengths = new Uint32Array(bits * bits);
  let total = 0;
  SPINS.forEach((spin, s) => {
    for (let i = 0; i < moves.integrals.orbitals; i++) {
      moves.single(spin, i, half, () => lengths[(s * half + i) * (bits + 1)]++);
      total += lengths[(s * half + i) * (bits + 1)];
    }
  });
  const singles = total;
  forEachDoubleList(moves, half, (places, list) => {
    const first = total;
    list(() => total++);
    for (const [i, j] of places) lengths[i * bits + j] = total - first;
  });
  return { lengths, singles, total };
}

/** The bytes of the tables, those for sampling included. Refuses what one WebAssembly memory cannot hold. */
export function tableBytes(census: MoveCensus, half: number): number {
  const bytes =
    census.total * BYTES_PER_MOVE + census.singles * 16 * half + census.lengths.length * (8 + 4 * GROUP_WORDS);
  if (bytes > 0.9 * MAX_PAGES * WASM_PAGE) {
    throw new InputError(
      `The excitation tables of these orbitals need ${(bytes / 2 ** 30).toFixed(1)} GiB of memory, and the limit is 3.6.`,
      { hint: 'Use point-group symmetry, or fewer orbitals.' },
    );
  }
  return bytes;
}

/** @param reference The occupied bits of a typical determinant, from which singles get their sampling weights. */
export function buildMoveTables(
  moves: Moves,
  half: number,
  census: MoveCensus,
  reference: readonly number[],
): MoveTables {
  const bits = 2 * half;
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  const tables: MoveTables = {
    memory,
    pairEnergies: claim(memory, 8 * bits * bits),
    groups: claim(memory, 4 * GROUP_WORDS * bits * bits),
    elements: claim(memory, 8 * census.total),
    targets: claim(memory, 4 * census.total),
    singleRows: claim(memory, 8 * bits * census.singles),
  };
  const words = new Uint32Array(memory.buffer);
  const numbers = new Float64Array(memory.buffer);
  const elements = numbers.subarray(tables.elements / 8);
  const targets = words.subarray(tables.targets / 4);
  let next = 0;
  const closeGroups = (first: number, places: readonly GroupPlace[]): void => {
    let weight = 0;
    for (let move = first; move < next; move++) weight += Math.abs(elements[move]);
    for (const [i, j, offsetA, offsetB] of places) {
      const at = tables.groups / 4 + GROUP_WORDS * (i * bits + j);
      words.set([first, next - first, offsetA | (offsetB << 16)], at);
      numbers[at / 2 + 2] = weight;
    }
  };

  const { orbitals, oneBody } = moves.integrals;
  SPINS.forEach((spin, s) => {
    const own = s * half;
    for (let i = 0; i < orbitals; i++) {
      const energies = numbers.subarray(tables.pairEnergies / 8 + (own + i) * bits);
      for (let q = 0; q < orbitals; q++) {
        energies[own + q] = moves.sameSpinField(spin, i, i, q);
        energies[half - own + q] = moves.oppositeSpinField(spin, i, i, q);
      }
      energies[own + i] = oneBody[spin][i * orbitals + i];

      const first = next;
      moves.single(spin, i, half, (a, row) => {
        numbers.set(row, tables.singleRows / 8 + next * bits);
        elements[next] = typicalSingle(row, own + i, reference, 2 * orbitals);
        targets[next++] = a;
      });
      closeGroups(first, [[own + i, own + i, own, own]]);
    }
  });
  forEachDoubleList(moves, half, (places, list) => {
    const first = next;
    list((a, b, element) => {
      elements[next] = element;
      targets[next++] = a | (b << 15);
    });
    closeGroups(first, places);
  });
  return tables;
}

/**
 * The size of a single's element two moves from the reference: its value there, and the scatter from two holes and
 * two particles. It is positive whenever any determinant can make the move.
 */
function typicalSingle(row: Float64Array, own: number, reference: readonly number[], spinOrbitals: number): number {
  let element = row[own];
  let holes = 0;
  let particles = 0;
  for (const bit of reference) {
    if (bit === own) continue;
    element += row[bit];
    holes += row[bit] ** 2;
  }
  row.forEach((term, bit) => (particles += bit === own ? 0 : term ** 2));
  return Math.sqrt(element ** 2 + (2 * holes) / Math.max(1, reference.length) + (2 * particles) / spinOrbitals);
}
