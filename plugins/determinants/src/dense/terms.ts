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

function buildBlock(memory: WebAssembly.Memory, all: readonly Creator[], element: Element): TermBlock | undefined {
  const between = (i: Creator, j: Creator): number => {
    const value = i === j ? 0 : element(i.u, i.v, j.u, j.v);
    return Math.abs(value) > NEGLIGIBLE ? value : 0;
  };
  const lengths = all.map((i) => all.reduce((length, j) => length + +(between(i, j) !== 0), 0));
  const used = all.filter((_, i) => lengths[i] > 0);
  const count = used.length;
  if (count === 0) return undefined;
  const nonzeros = lengths.reduce((sum, length) => sum + length);
  const dense = nonzeros > DENSE_SHARE * count * count;
  const elementBytes = dense ? 8 * count * count : 16 * nonzeros;
  const elements = claim(memory, elementBytes + 8 * count + 4);
  const creators = elements + elementBytes;
  const starts = creators + 4 * count;
  const numbers = new Float64Array(memory.buffer, elements, elementBytes / 8);
  const words = new Uint32Array(memory.buffer);
  let entry = 0;
  used.forEach((row, i) => {
    words[creators / 4 + i] = row.u | (row.v << 16);
    for (let j = 0; j < count; j++) {
      const value = between(row, used[j]);
      if (dense) numbers[i * count + j] = value;
      else if (value !== 0) {
        numbers[2 * entry] = value;
        words[elements / 4 + 4 * entry++ + 2] = j;
      }
    }
    words[starts / 4 + i + 1] = entry;
  });
  return { count, creators, elements, starts: dense ? 0 : starts };
}

export function buildTerm(memory: WebAssembly.Memory, creators: readonly Creator[], element: Element): Term {
  const ofIrrep = (irrep: number): Creator[] => creators.filter((creator) => creator.irrep === irrep);
  return IRREPS.map((irrep) => buildBlock(memory, ofIrrep(irrep), element));
}

export function singleCreators(irreps: Uint8Array): Creator[] {
  return Array.from(irreps, (irrep, v) => ({ u: 0, v, irrep }));
}

export function pairCreators(uIrreps: Uint8Array, vIrreps: Uint8Array): Creator[] {
  return [...uIrreps].flatMap((first, u) => Array.from(vIrreps, (second, v) => ({ u, v, irrep: first ^ second })));
}
