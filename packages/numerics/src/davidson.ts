import { dot, orthonormalize, scaleVector } from './dense-vectors';
import { deriveRandom } from './random';
import { SearchSpace } from './search-space';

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

/** Ritz vectors beyond the wanted ones that a restart keeps, for roots that nearly tie with the last. */
const SPARE_ROOTS = 2;
/** The norm of the dense part of an automatic start vector. */
const START_NOISE = 0.03;

/**
 * The lowest eigenpairs, by block Davidson (Davidson 1975; Liu 1978). A restart keeps the Ritz vectors of this
 * iteration and the last, which converges almost as if there were none (GD+k: Stathopoulos and Saad 1998).
 */
export function lowestEigenpairs(problem: SymmetricProblem, options: EigenpairOptions): Eigenpairs {
  const { dimension, diagonal } = problem;
  const { count, tolerance = 1e-6, start = [], maxIterations = 1000 } = options;
  if (!(Number.isInteger(count) && count >= 1 && count <= dimension)) {
    throw new RangeError(`Cannot find ${count} eigenpairs of a matrix of dimension ${dimension}.`);
  }
  const maxBasis = Math.max(options.maxBasis ?? 4 * count + 8, 3 * count);
  const space = new SearchSpace(dimension, (x, out) => problem.multiply(x, out));
  for (const guess of start) {
    space.candidate().set(guess);
    space.extend();
  }
  if (space.size < count) addLowestStates(space, diagonal.subarray(0, dimension), count);

  const roots = Array.from({ length: count }, (_, root) => root);
  const residuals = roots.map(() => Infinity);
  let previous: Float64Array[] = [];
  for (let iterations = 1; ; iterations++) {
    const ritz = space.diagonalize();
    const open = roots.filter((root) => residuals[root] > tolerance);
    if (space.size + open.length > maxBasis && maxBasis < dimension) {
      const kept = ritz.vectors.slice(0, Math.min(count + SPARE_ROOTS, maxBasis - 2 * open.length));
      const earlier = open.flatMap((root) => previous[root] ?? []);
      ritz.vectors = restart(space, kept, earlier);
    }

    const size = space.size;
    const improve = (root: number): void => {
      const residual = space.residual(ritz.values[root], ritz.vectors[root]);
      residuals[root] = Math.sqrt(dot(residual, residual));
      if (residuals[root] <= tolerance || iterations >= maxIterations || space.size >= maxBasis) return;
      precondition(residual, diagonal, ritz.values[root], residuals[root]);
      space.extend();
    };
    open.forEach(improve);
    // A converged root rests until the others are done. A lower one may have taken its place by then.
    if (space.size === size) roots.filter((root) => !open.includes(root)).forEach(improve);

    previous = ritz.vectors.slice(0, count);
    if (space.size === size) {
      return {
        values: Array.from(ritz.values.subarray(0, count)),
        vectors: space.release(previous),
        residuals,
        converged: residuals.every((residual) => residual <= tolerance),
        iterations,
      };
    }
  }
}

/**
 * r ← r / |D − value|. The absolute value gives the result a part along r, which is orthogonal to the basis.
 * Without it a diagonal matrix would give back the Ritz vector, and the search would stall.
 */
function precondition(residual: Float64Array, diagonal: Float64Array, value: number, norm: number): void {
  const floor = 0.1 * norm;
  for (let i = 0; i < residual.length; i++) residual[i] /= Math.abs(diagonal[i] - value) + floor;
}

/** Shrinks the space to two sets of weights on its basis. Returns the first, which is orthonormal, on the new basis. */
function restart(space: SearchSpace, ritz: Float64Array[], earlier: Float64Array[]): Float64Array[] {
  const kept = [...ritz];
  for (const weights of earlier) {
    const padded = new Float64Array(space.size);
    padded.set(weights);
    if (orthonormalize(padded, kept, kept.length)) kept.push(padded);
  }
  space.restart(kept);
  return ritz.map((_, k) => new Float64Array(kept.length).fill(1, k, k + 1));
}

/**
 * Fills the space up to `count` with unit vectors on the lowest diagonals. Each gets a little fixed noise, heaviest on
 * low diagonals, because the search never enters a block or a symmetry that its start vectors miss.
 */
function addLowestStates(space: SearchSpace, diagonal: Float64Array, count: number): void {
  const states = lowestIndices(diagonal, count);
  const lowest = diagonal[states[0]];
  let width = 0;
  for (let i = 0; i < diagonal.length; i++) width += (0.1 * (diagonal[i] - lowest)) / diagonal.length;
  if (!Number.isFinite(width)) throw new RangeError('The diagonal of the matrix is not finite.');
  width ||= 1;
  const random = deriveRandom(0, 'davidson');
  for (let next = 0; space.size < count; next++) {
    const vector = space.candidate();
    for (let i = 0; i < vector.length; i++) {
      vector[i] = (((random.uint32() | 0) + 0.5) * width) / (diagonal[i] - lowest + width);
    }
    scaleVector(vector, START_NOISE / Math.sqrt(dot(vector, vector)));
    vector[states[next % count]] += 1;
    space.extend();
  }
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
