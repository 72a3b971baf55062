import { dot, symmetricEigen } from '@ergode/numerics';
import { blockEigen, combine, fromBasis, type Matrix, tabulate } from '../matrix';
import { byEnergy, type Determinant, effectiveFock, evaluate } from './determinant';
import type { Hamiltonian } from './hamiltonian';

const HISTORY = 10;
/** DIIS is given up after this many iterations without a new least error. */
const PATIENCE = 6;
const MOST_ITERATIONS = 35;

export interface Convergence {
  /** On the largest entry of the orbital gradient. */
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** Where some iterations led. */
export interface Attempt {
  readonly determinant: Determinant;
  readonly iterations: number;
}

/** Fills orbitals in the order of their energies. `doubly` fixes the doubly occupied count of each irrep. */
function aufbau(hamiltonian: Hamiltonian, energies: Float64Array, doubly?: readonly number[]): number[] {
  const { alpha, beta } = hamiltonian.molecule.electrons;
  const { irreps } = hamiltonian.basis;
  const order = byEnergy(energies, irreps);
  const paired = doubly
    ? doubly.flatMap((count, irrep) => order.filter((p) => irreps[p] === irrep).slice(0, count))
    : order.slice(0, beta);
  const single = order.filter((p) => !paired.includes(p)).slice(0, alpha - beta);
  return irreps.map((_, p) => (paired.includes(p) ? 2 : single.includes(p) ? 1 : 0));
}

/** The weights, of sum 1, whose combination of the errors is least (Pulay 1980). */
function extrapolationWeights(errors: readonly Float64Array[]): number[] {
  const n = errors.length;
  const scales = errors.map((error) => 1 / Math.sqrt(dot(error, error)));
  const gram = tabulate(n, n, (i, j) => scales[i] * scales[j] * dot(errors[i], errors[j]));
  const { values, vectors } = symmetricEigen(gram.data, n);
  const weights = scales.map((scale, i) =>
    vectors.reduce(
      (sum, vector, k) =>
        sum + (scale * vector[i] * dot(vector, Float64Array.from(scales))) / (Math.abs(values[k]) + 1e-13),
      0,
    ),
  );
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** Roothaan's iteration with DIIS, from a Fock matrix. If it does not converge, it gives the lowest determinant it met. */
export function iterateWithDiis(
  hamiltonian: Hamiltonian,
  start: Matrix,
  { tolerance, maxIterations }: Convergence,
  doubly?: readonly number[],
): Attempt {
  const history: { fock: Matrix; error: Float64Array }[] = [];
  const solve = (fock: Matrix): Determinant => {
    const { values, vectors } = blockEigen(fock, hamiltonian.basis.irreps);
    return evaluate(hamiltonian, vectors, aufbau(hamiltonian, values, doubly));
  };
  let determinant = solve(start);
  let lowest = determinant;
  let record = { error: Infinity, iterations: 0 };
  for (let iterations = 1; ; iterations++) {
    const { orbitals, energy, error, gradient } = determinant;
    // A stationary point above an earlier iterate is not the lowest solution.
    if (error <= tolerance && energy <= lowest.energy + 1e-9) return { determinant, iterations };
    if (energy < lowest.energy + 1e-10) lowest = determinant;
    if (error < record.error) record = { error, iterations };
    if (error <= tolerance || iterations >= Math.min(maxIterations, MOST_ITERATIONS, record.iterations + PATIENCE)) {
      return { determinant: lowest, iterations };
    }
    history.push({ fock: fromBasis(effectiveFock(determinant), orbitals), error: fromBasis(gradient, orbitals).data });
    if (history.length > HISTORY) history.shift();
    const weights = extrapolationWeights(history.map((each) => each.error));
    determinant = solve(combine(...history.map(({ fock }, at) => [weights[at], fock] as const)));
  }
}
