import type { FermionIntegrals, SpectrumEnd } from '@ergode/kernel';
import { determinantEnergy, fockDiagonal, lightestOrbitals, type Occupation, type Spin } from './determinant';
import { searchDiagonal } from './diagonal-search';
import { lightestInSector, listSector, sectorDimension } from './sector';

/** Moves that keep the irrep need not connect a small sector, so one of up to this size is listed whole. */
const SMALL_SECTOR = 256;

function signedFock(integrals: FermionIntegrals, occupation: Occupation, spin: Spin, sign: number): Float64Array {
  return fockDiagonal(integrals, occupation, spin).map((value) => sign * value);
}

/** Fills the orbitals by sign × h_ii, then moves electrons while sign × the diagonal drops. */
function descendInAnyIrrep(integrals: FermionIntegrals, sign: number): Occupation {
  const fill = (spin: Spin): number[] =>
    lightestOrbitals(signedFock(integrals, { alpha: [], beta: [] }, spin, sign), integrals.electrons[spin]);
  const start = { alpha: fill('alpha'), beta: fill('beta') };
  return searchDiagonal(integrals, [start], { sign, count: 1, keepIrrep: false })[0];
}

/** The Hartree-Fock determinant or one below it, of any irrep: no move of one or two electrons lowers its energy. */
export function referenceDeterminant(integrals: FermionIntegrals): Occupation {
  return descendInAnyIrrep(integrals, 1);
}

/**
 * Up to `count` distinct determinants of the sector whose diagonal is lowest or highest, the most extreme first.
 * A sector of at most `count` determinants is given whole. In a large one the search is local, so it can miss a
 * determinant that no chain of single and double moves joins to the others.
 */
export function extremeDeterminants(integrals: FermionIntegrals, end: SpectrumEnd, count: number): Occupation[] {
  const sign = end === 'lowest' ? 1 : -1;
  const dimension = sectorDimension(integrals);
  if (dimension === 0 || count < 1) return [];
  if (dimension <= Math.max(2 * count, SMALL_SECTOR)) {
    return listSector(integrals)
      .map((occupation) => ({ occupation, energy: sign * determinantEnergy(integrals, occupation) }))
      .sort((a, b) => a.energy - b.energy)
      .slice(0, count)
      .map(({ occupation }) => occupation);
  }
  // The orbital energies of the best determinant of any irrep say which orbitals to fill in this one.
  const unconstrained = descendInAnyIrrep(integrals, sign);
  const starts = lightestInSector(integrals, {
    alpha: signedFock(integrals, unconstrained, 'alpha', sign),
    beta: signedFock(integrals, unconstrained, 'beta', sign),
  }).flatMap((start) => searchDiagonal(integrals, [start], { sign, count: 1, keepIrrep: true }));
  return searchDiagonal(integrals, starts, { sign, count: Math.floor(count), keepIrrep: true });
}
