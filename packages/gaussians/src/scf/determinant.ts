import { dot } from '@ergode/numerics';
import {
  blockEigen,
  combine,
  entry,
  inBasis,
  largestEntry,
  type Matrix,
  product,
  tabulate,
  weightedOuter,
} from '../matrix';
import type { Hamiltonian } from './hamiltonian';

/** A high-spin restricted determinant, with its energy and the derivative of that. */
export interface Determinant {
  /** Columns over the orthonormal basis. Each has the irrep of the basis vector with its number. */
  readonly orbitals: Matrix;
  /** 2, 1 or 0 for each orbital. */
  readonly occupations: readonly number[];
  /** 1 or 0 for each spin and orbital. A closed shell has one spin here and below, which stands for both. */
  readonly spins: readonly (readonly number[])[];
  /** For each spin, over the orbitals. */
  readonly focks: readonly Matrix[];
  readonly energy: number;
  /** The antisymmetric matrix Σ_σ F^σ_pq (n^σ_q − n^σ_p), half of the energy's derivative by the rotation pq. */
  readonly gradient: Matrix;
  /** Its largest entry. */
  readonly error: number;
}

export function evaluate(hamiltonian: Hamiltonian, orbitals: Matrix, occupations: readonly number[]): Determinant {
  const spins = (occupations.includes(1) ? [1, 2] : [2]).map((least) => occupations.map((n) => (n >= least ? 1 : 0)));
  const weight = 2 / spins.length;
  const densities = spins.map((filled) => weightedOuter(orbitals, filled));
  const potentials = hamiltonian.potentials(densities);
  const energy = densities.reduce(
    (sum, { data }, spin) => sum + weight * (dot(data, hamiltonian.core.data) + dot(data, potentials[spin].data) / 2),
    hamiltonian.nuclearRepulsion,
  );
  const focks = potentials.map((potential) => inBasis(combine([1, hamiltonian.core], [1, potential]), orbitals));
  const gradient = combine(...focks.map((fock, spin) => [weight, commutator(fock, spins[spin])] as const));
  return { orbitals, occupations, spins, focks, energy, gradient, error: largestEntry(gradient.data) };
}

/** [A, diag(n)]. */
export function commutator(a: Matrix, n: readonly number[]): Matrix {
  return tabulate(a.rows, a.rows, (p, q) => entry(a, p, q) * (n[q] - n[p]));
}

/**
 * One operator whose eigenvectors are the orbitals at convergence. It is (F_α + F_β) / 2, but F_β between doubly and
 * singly occupied orbitals, and F_α between singly occupied and empty ones (Guest and Saunders 1974).
 */
export function effectiveFock({ focks: [alpha, beta = alpha], occupations }: Determinant): Matrix {
  return tabulate(alpha.rows, alpha.rows, (p, q) => {
    const electrons = occupations[p] + occupations[q];
    const share = electrons === 1 ? 1 : electrons === 3 ? 0 : 0.5;
    return share * entry(alpha, p, q) + (1 - share) * entry(beta, p, q);
  });
}

/** The same determinant, with the effective Fock operator diagonal among orbitals of one irrep and occupation. */
export function canonical(determinant: Determinant, irreps: readonly number[]): Determinant {
  const classes = irreps.map((irrep, p) => 3 * irrep + determinant.occupations[p]);
  const { vectors } = blockEigen(effectiveFock(determinant), classes);
  return {
    ...determinant,
    orbitals: product(determinant.orbitals, vectors),
    focks: determinant.focks.map((fock) => inBasis(fock, vectors)),
    gradient: inBasis(determinant.gradient, vectors),
  };
}

export function orbitalEnergies(determinant: Determinant): Float64Array {
  const fock = effectiveFock(determinant);
  return Float64Array.from(determinant.occupations, (_, p) => entry(fock, p, p));
}

/** Orbitals by rising energy. Within a degenerate shell the lower irrep comes first, whatever the rounding. */
export function byEnergy(energies: Float64Array, irreps: readonly number[]): number[] {
  return [...irreps.keys()].sort((p, q) => energies[p] - energies[q] + 1e-10 * (irreps[p] - irreps[q]));
}

/** The product of the singly occupied orbitals' irreps. */
export function determinantIrrep({ occupations, irreps }: Record<'occupations' | 'irreps', readonly number[]>): number {
  return irreps.reduce((total, irrep, p) => (occupations[p] === 1 ? total ^ irrep : total), 0);
}
