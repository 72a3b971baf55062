import type { FermionIntegrals } from '@ergode/kernel';
import { dot } from '@ergode/numerics';
import { transformRepulsion } from './integrals/contract';
import { combine, entry, inBasis, product, selectColumns, tabulate, transpose, weightedOuter } from './matrix';
import type { Hamiltonian } from './scf/hamiltonian';
import type { MeanField } from './scf/solve';

/** Orbitals of a mean field, by number, and the irrep of the sector. Orbitals in neither list stay empty. */
export interface ActiveSpace {
  readonly frozen: readonly number[];
  readonly active: readonly number[];
  readonly irrep: number;
}

/**
 * The Hamiltonian over the active orbitals. The frozen ones c give h′_pq = h_pq + Σ_c [2 (pq|cc) − (pc|cq)], and add
 * Σ_c (h_cc + h′_cc) to the constant. They are folded in before the transformation, which therefore skips them.
 */
export function orbitalIntegrals(
  hamiltonian: Hamiltonian,
  field: MeanField,
  { frozen, active, irrep }: ActiveSpace,
): FermionIntegrals {
  const { molecule, basis, oneElectron, core } = hamiltonian;
  const orthonormal = product(transpose(basis.vectors), product(oneElectron.overlap, field.coefficients));
  const density = weightedOuter(
    selectColumns(orthonormal, frozen),
    frozen.map(() => 1),
  );
  const dressed = combine([1, core], [1, hamiltonian.potentials([density])[0]]);
  const irreps = active.map((p) => field.irreps[p]);
  const h = inBasis(dressed, selectColumns(orthonormal, active));
  const oneBody = tabulate(h.rows, h.rows, (p, q) =>
    irreps[p] === irreps[q] ? (entry(h, p, q) + entry(h, q, p)) / 2 : 0,
  ).data;
  const twoBody = transformRepulsion(hamiltonian.repulsion, selectColumns(field.coefficients, active), irreps);
  const labels = Uint8Array.from(irreps);
  return {
    orbitals: active.length,
    electrons: { alpha: molecule.electrons.alpha - frozen.length, beta: molecule.electrons.beta - frozen.length },
    restricted: true,
    constant: field.nuclearRepulsion + dot(density.data, core.data) + dot(density.data, dressed.data),
    oneBody: { alpha: oneBody, beta: oneBody },
    twoBody: { alpha: twoBody, beta: twoBody, mixed: twoBody },
    orbitalIrreps: { alpha: labels, beta: labels },
    irrep,
    irrepNames: molecule.frame.group.irrepNames,
    unit: 'hartree',
  };
}
