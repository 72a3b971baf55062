import { serialCommunicator } from '@ergode/kernel';
import { BlockDavidson, emptyDavidson } from './block-davidson';
import { deriveRandom } from './random';
import { type SlicedMatrix, Slices } from './slices';

/** A real symmetric matrix that need not be stored. */
export interface SymmetricProblem {
  readonly dimension: number;
  readonly diagonal: Float64Array;
  /** Writes the whole product, diagonal included. `out` arrives zeroed. */
  multiply(x: Float64Array, out: Float64Array): void;
}

export interface EigenpairOptions {
  /** From 1 to the dimension. */
  readonly count: number;
  /** On the 2-norm of each residual. The default is 1e-6. */
  readonly tolerance?: number;
  /**
   * Guesses, which need not be orthonormal or independent and are not changed. If they are `count` or more, a root of
   * a symmetry that none of them has is not found.
   */
  readonly start?: readonly Float64Array[];
  /** The default is 1000. */
  readonly maxIterations?: number;
  /** Memory is twice this many vectors. The default is 4 · count + 8, and the least is 3 · count. */
  readonly maxBasis?: number;
}

export interface Eigenpairs {
  /** Ascending, and repeated when degenerate. */
  values: number[];
  vectors: Float64Array[];
  residuals: number[];
  converged: boolean;
  iterations: number;
}

/** The norm of the dense part of an automatic start vector. */
const START_NOISE = 0.03;

/** The lowest eigenpairs by block Davidson, on one thread and in one call. */
export function lowestEigenpairs(problem: SymmetricProblem, options: EigenpairOptions): Eigenpairs {
  const { dimension } = problem;
  const { count, tolerance = 1e-6, start = [], maxIterations = 1000 } = options;
  if (!(Number.isInteger(count) && count >= 1 && count <= dimension)) {
    throw new RangeError(`Cannot find ${count} eigenpairs of a matrix of dimension ${dimension}.`);
  }
  const maxBasis = Math.max(options.maxBasis ?? 4 * count + 8, 3 * count);
  const diagonal = problem.diagonal.subarray(0, dimension);
  const matrix: SlicedMatrix = {
    slices: new Slices(serialCommunicator, dimension, dimension),
    diagonal: [diagonal],
    multiply: (x, out) => problem.multiply(x[0], out[0].fill(0)),
  };
  const state = emptyDavidson();
  const solver = new BlockDavidson(matrix, { count, spare: 0, tolerance, maxIterations, maxBasis }, state);
  for (const guess of start) solver.addStart(undefined, (vector) => vector.set(guess));
  const states = solver.space.size < count ? lowestIndices(diagonal, count) : [];
  const random = deriveRandom(0, 'davidson');
  for (let next = 0; solver.space.size < count; next++) {
    solver.addStart({ norm: START_NOISE, streamOf: () => random }, (vector) => (vector[states[next % count]] += 1));
  }
  while (!solver.iterate());
  const { values, residuals, iterations, shards } = state;
  const vectors = shards[0].basis.slice(0, count);
  return { values, vectors, residuals, converged: solver.largestResidual <= tolerance, iterations };
}

/** The places of the `count` lowest values, in ascending order of value. */
function lowestIndices(values: Float64Array, count: number): number[] {
  const indices: number[] = [];
  for (let i = 0; i < values.length; i++) {
    let place = indices.length;
    while (place > 0 && values[i] < values[indices[place - 1]]) place--;
    if (place === count) continue;
    indices.splice(place, 0, i);
    if (indices.length > count) indices.pop();
  }
  return indices;
}
