import type { FermionIntegrals } from '@ergode/kernel';
import { determinantIrrep } from './determinant';
import { referenceDeterminant } from './extreme-determinants';

/** Orbitals whose h_pp agree this well belong to one shell. */
const DEGENERATE = 1e-6;

/**
 * The irrep of the Hartree-Fock state, which is usually the reference determinant's. But with restricted orbitals and
 * equal numbers of each spin that state is a closed shell, even where an open-shell determinant lies below it, as in C₂.
 * Only a partly filled degenerate shell, as in O₂, stays open.
 */
export function hartreeFockIrrep(integrals: FermionIntegrals): number {
  const reference = referenceDeterminant(integrals);
  const { alpha, beta } = reference;
  if (integrals.restricted && alpha.length === beta.length) {
    const levels = [...alpha, ...beta]
      .filter((p) => alpha.includes(p) !== beta.includes(p))
      .map((p) => integrals.oneBody.alpha[p * (integrals.orbitals + 1)]);
    if (levels.some((level) => Math.abs(level - levels[0]) > DEGENERATE)) return 0;
  }
  return determinantIrrep(integrals, reference);
}
