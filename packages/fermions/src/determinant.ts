import type { FermionIntegrals } from '@ergode/kernel';

/** A determinant: the occupied orbitals of each spin, ascending from 0. */
export interface Occupation {
  alpha: number[];
  beta: number[];
}

export type Spin = keyof Occupation;

export const SPINS: readonly Spin[] = ['alpha', 'beta'];

/** The place of an unordered pair of orbitals. `pairIndex(n, 0)` counts the pairs of n orbitals. */
export function pairIndex(p: number, q: number): number {
  return p >= q ? (p * (p + 1)) / 2 + q : (q * (q + 1)) / 2 + p;
}

/** ⟨pq‖pq⟩, the repulsion of two electrons: (pp|qq), less (pq|pq) if their spins agree. */
export function repulsion(integrals: FermionIntegrals, p: number, pSpin: Spin, q: number, qSpin: Spin): number {
  const pairs = pairIndex(integrals.orbitals, 0);
  const pp = pairIndex(p, p);
  const qq = pairIndex(q, q);
  if (pSpin !== qSpin) return integrals.twoBody.mixed[pSpin === 'alpha' ? pp * pairs + qq : qq * pairs + pp];
  const table = integrals.twoBody[pSpin];
  return table[pp * pairs + qq] - table[pairIndex(p, q) * (pairs + 1)];
}

/** The diagonal of a determinant's Fock matrix, f_p = h_pp + Σ_j ⟨pj‖pj⟩. */
export function fockDiagonal(integrals: FermionIntegrals, occupation: Occupation, spin: Spin): Float64Array {
  const n = integrals.orbitals;
  return Float64Array.from({ length: n }, (_, p) => {
    let sum = integrals.oneBody[spin][p * n + p];
    for (const other of SPINS) for (const j of occupation[other]) sum += repulsion(integrals, p, spin, j, other);
    return sum;
  });
}

/** ⟨D|H|D⟩ = constant + Σ_i h_ii + ½ Σ_ij ⟨ij‖ij⟩. */
export function determinantEnergy(integrals: FermionIntegrals, occupation: Occupation): number {
  let energy = integrals.constant;
  for (const spin of SPINS) {
    for (const i of occupation[spin]) {
      energy += integrals.oneBody[spin][i * (integrals.orbitals + 1)];
      for (const other of SPINS)
        for (const j of occupation[other]) energy += repulsion(integrals, i, spin, j, other) / 2;
    }
  }
  return energy;
}

/** The product of the occupied orbitals' irreps, from 0 to 7. */
export function determinantIrrep(integrals: FermionIntegrals, occupation: Occupation): number {
  let irrep = 0;
  for (const spin of SPINS) for (const i of occupation[spin]) irrep ^= integrals.orbitalIrreps[spin][i];
  return irrep;
}

/** The `count` orbitals of least weight, in ascending order of orbital. Ties go to the earlier orbital. */
export function lightestOrbitals(weights: Float64Array, count: number): number[] {
  return [...weights.keys()]
    .sort((p, q) => weights[p] - weights[q])
    .slice(0, count)
    .sort((p, q) => p - q);
}
