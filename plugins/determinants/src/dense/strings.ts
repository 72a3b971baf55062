import { claim } from '../move-tables';

export const IRREPS = [0, 1, 2, 3, 4, 5, 6, 7];

/** The strings of one spin and one number of electrons, placed by irrep and then in colexicographic order. */
export interface Strings {
  readonly electrons: number;
  /** Irrep g has the places from `starts[g]` up to `starts[g + 1]`. */
  readonly starts: readonly number[];
  /** The ascending orbitals of each string, end to end. */
  readonly occupied: Uint16Array;
  /** By colexicographic rank. */
  readonly places: Uint32Array;
}

/** Strings with electrons taken out, and how to put one back. */
export interface Holes {
  readonly starts: readonly number[];
  /** The address of a word for each hole K and orbital p: 2 × the place of a†_p K + its sign bit, or −1. */
  readonly table: number;
}

export interface SpinStrings extends Strings {
  readonly lessOne: Holes;
  readonly lessTwo: Holes;
}

export function binomial(n: number, k: number): number {
  if (k < 0 || k > n) return 0;
  let value = 1;
  for (let i = 1; i <= Math.min(k, n - k); i++) value = Math.round((value * (n + 1 - i)) / i);
  return value;
}

export function countOf({ starts }: Pick<Strings, 'starts'>, irrep: number): number {
  return starts[irrep + 1] - starts[irrep];
}

/** The colexicographic rank of o_0 < o_1 < … is Σ_k C(o_k, k + 1). */
export function placeOf({ places }: Strings, orbitals: readonly number[]): number {
  return places[orbitals.reduce((rank, p, k) => rank + binomial(p, k + 1), 0)];
}

function listStrings(irreps: Uint8Array, electrons: number): Strings {
  const count = binomial(irreps.length, electrons);
  const forEach = (visit: (string: Uint16Array, irrep: number, rank: number) => void): void => {
    const string = Uint16Array.from({ length: Math.max(0, electrons) }, (_, k) => k);
    for (let rank = 0; rank < count; rank++) {
      let irrep = 0;
      for (let k = 0; k < electrons; k++) irrep ^= irreps[string[k]];
      visit(string, irrep, rank);
      let k = 0;
      for (; k + 1 < electrons && string[k] + 1 === string[k + 1]; k++) string[k] = k;
      string[k]++;
    }
  };
  const starts = new Array<number>(9).fill(0);
  forEach((_, irrep) => starts[irrep + 1]++);
  for (const irrep of IRREPS) starts[irrep + 1] += starts[irrep];
  const next = [...starts];
  const occupied = new Uint16Array(new SharedArrayBuffer(2 * count * Math.max(0, electrons)));
  const places = new Uint32Array(new SharedArrayBuffer(4 * count));
  forEach((string, irrep, rank) => occupied.set(string, electrons * (places[rank] = next[irrep]++)));
  return { electrons, starts, occupied, places };
}

function linkHoles(memory: WebAssembly.Memory, n: number, holes: Strings, strings: Strings): Holes {
  const { electrons, occupied } = strings;
  const address = claim(memory, 4 * n * holes.places.length);
  const table = new Int32Array(memory.buffer, address, n * holes.places.length).fill(-1);
  const choose = Array.from({ length: electrons + 1 }, (_, k) => Array.from({ length: n }, (_, p) => binomial(p, k)));
  for (let place = 0; place < strings.places.length; place++) {
    const at = place * electrons;
    let rank = 0;
    for (let k = 0; k < electrons; k++) rank += choose[k][occupied[at + k]];
    for (let k = 0; k < electrons; k++) {
      const p = occupied[at + k];
      rank -= choose[k][p];
      table[holes.places[rank] * n + p] = 2 * place + (k & 1);
      rank += choose[k + 1][p];
    }
  }
  return { starts: holes.starts, table: address };
}

export function buildStrings(memory: WebAssembly.Memory, irreps: Uint8Array, electrons: number): SpinStrings {
  const [all, lessOne, lessTwo] = [0, 1, 2].map((less) => listStrings(irreps, electrons - less));
  return {
    ...all,
    lessOne: linkHoles(memory, irreps.length, lessOne, all),
    lessTwo: linkHoles(memory, irreps.length, lessTwo, lessOne),
  };
}
