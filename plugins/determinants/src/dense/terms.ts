import { pairIndex } from '@ergode/fermions';
import type { FermionIntegrals } from '@ergode/kernel';
import { claim } from '../move-tables';
import { NEGLIGIBLE, type Spin } from '../moves';
import { IRREPS } from './strings';

/** With a smaller share of nonzeros, W is stored by rows and its zeros are skipped. */
const DENSE_SHARE = 0.35;

/** W between the creators (u, v) and (w, x). */
type Element = (u: number, v: number, w: number, x: number) => number;

/** An operator as constant + Σ W_ij a†_i a_j, where a†_i creates one electron, two of one spin, or one of each. */
export interface Coefficients {
  readonly constant: number;
  /** Off its diagonal, W joins (u, v) only to (v, u). */
  readonly exchangeOnly: boolean;
  /** a†_v, with u = 0. */
  one(spin: Spin): Element;
  /** a†_v a†_u, with v < u. */
  like(spin: Spin): Element;
  /** u has the given spin, and v the other. */
  unlike(spin: Spin): Element;
}

/** `weight` × H + `spinWeight` × S², where S² = S_z² + N/2 − Σ_pq E↑_pq E↓_qp. */
export function coefficientsOf(integrals: FermionIntegrals, weight: number, spinWeight: number): Coefficients {
  const { orbitals: n, electrons, oneBody, twoBody } = integrals;
  const pairs = pairIndex(n, 0);
  const eri = (table: Float64Array, p: number, q: number, r: number, s: number): number =>
    weight * table[pairIndex(p, q) * pairs + pairIndex(r, s)];
  const mixed: Element = (u, v, w, x) => eri(twoBody.mixed, u, w, v, x) - (u === x && v === w ? spinWeight : 0);
  const spinConstant = (electrons.alpha - electrons.beta) ** 2 / 4 + (electrons.alpha + electrons.beta) / 2;
  return {
    constant: weight * integrals.constant + spinWeight * spinConstant,
    exchangeOnly: weight === 0,
    one: (spin) => (_u, v, _w, x) => weight * oneBody[spin][v * n + x],
    like: (spin) => (u, v, w, x) => eri(twoBody[spin], u, w, v, x) - eri(twoBody[spin], u, x, v, w),
    unlike: (spin) => (spin === 'alpha' ? mixed : (u, v, w, x) => mixed(v, u, x, w)),
  };
}

/** The off-diagonal part of W among the creators of one irrep that it couples, as assembly/couple.ts reads it. */
export interface TermBlock {
  readonly count: number;
  readonly creators: number;
  readonly elements: number;
  /** 0 if the block is dense. */
  readonly starts: number;
}

/** By irrep. A block that couples nothing is left out. */
export type Term = readonly (TermBlock | undefined)[];

export interface Creator {
  readonly u: number;
  readonly v: number;
  readonly irrep: number;
}

/** Calls `visit` for each nonzero below the diagonal of W, which is symmetric. */
function forEachNonzero(
  creators: readonly Creator[],
  element: Element,
  exchangeOnly: boolean,
  visit: (i: number, j: number, value: number) => void,
): void {
  const places = new Map(creators.map(({ u, v }, j) => [u | (v << 16), j]));
  creators.forEach(({ u, v }, i) => {
    const first = exchangeOnly ? (places.get(v | (u << 16)) ?? i) : 0;
    for (let j = first, end = exchangeOnly ? Math.min(i, first + 1) : i; j < end; j++) {
      const value = element(u, v, creators[j].u, creators[j].v);
      if (Math.abs(value) > NEGLIGIBLE) visit(i, j, value);
    }
  });
}

function buildBlock(
  memory: WebAssembly.Memory,
  all: readonly Creator[],
  element: Element,
  exchangeOnly: boolean,
): TermBlock | undefined {
  const lengths = new Uint32Array(all.length);
  forEachNonzero(all, element, exchangeOnly, (i, j) => {
    lengths[i]++;
    lengths[j]++;
  });
  const used = all.filter((_, i) => lengths[i] > 0);
  const count = used.length;
  if (count === 0) return undefined;
  const nonzeros = lengths.reduce((sum, length) => sum + length);
  const dense = nonzeros > DENSE_SHARE * count * count;
  const elementBytes = dense ? 8 * count * count : 16 * nonzeros;
  const elements = claim(memory, elementBytes + 8 * count + 4);
  const numbers = new Float64Array(memory.buffer, elements, elementBytes / 8);
  const words = new Uint32Array(memory.buffer, elements, elementBytes / 4 + 2 * count + 1);
  const [creators, starts] = [words.subarray(elementBytes / 4), words.subarray(elementBytes / 4 + count)];
  used.forEach(({ u, v }, i) => (creators[i] = u | (v << 16)));
  lengths.filter(Boolean).forEach((length, i) => (starts[i + 1] = starts[i] + length));
  const next = starts.slice();
  const write = (i: number, j: number, value: number): void => {
    numbers[dense ? i * count + j : 2 * next[i]] = value;
    if (!dense) words[4 * next[i]++ + 2] = j;
  };
  forEachNonzero(used, element, exchangeOnly, (i, j, value) => {
    write(i, j, value);
    write(j, i, value);
  });
  return { count, creators: creators.byteOffset, elements, starts: dense ? 0 : starts.byteOffset };
}

export function buildTerm(
  memory: WebAssembly.Memory,
  creators: readonly Creator[],
  element: Element,
  exchangeOnly: boolean,
): Term {
  const ofIrrep = (irrep: number): Creator[] => creators.filter((creator) => creator.irrep === irrep);
  return IRREPS.map((irrep) => buildBlock(memory, ofIrrep(irrep), element, exchangeOnly));
}

export function singleCreators(irreps: Uint8Array): Creator[] {
  return Array.from(irreps, (irrep, v) => ({ u: 0, v, irrep }));
}

export function pairCreators(uIrreps: Uint8Array, vIrreps: Uint8Array): Creator[] {
  return [...uIrreps].flatMap((first, u) => Array.from(vIrreps, (second, v) => ({ u, v, irrep: first ^ second })));
}
