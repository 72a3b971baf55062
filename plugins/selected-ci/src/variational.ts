import { type Communicator, RunError, type SparseBlock, type SparseColumns, type SpectrumEnd } from '@ergode/kernel';
import { BlockDavidson, emptyDavidson, ProductSpace, Slices } from '@ergode/numerics';
import { listedBasis } from '@ergode/projector';

/** Eigenvectors among the selected states, the most extreme first. */
export interface Roots extends SparseBlock {
  /** Of the operator with its penalty. */
  readonly values: number[];
  readonly spinSquared?: number[];
}

const TOLERANCE = 1e-5;
const MOST_ITERATIONS = 5000;
/** Rows are long, so short slices are worth dealing out. */
const SLICE = 512;

export function basisSize(roots: number): number {
  return 4 * roots + 8;
}

/**
 * Diagonalises the operator among the keys of `start`, whose columns may be shorter than its keys. Each rank stores
 * its own rows of the matrix, and all get the same roots.
 */
export function solveAmong(
  operator: SparseColumns,
  communicator: Communicator,
  start: SparseBlock,
  end: SpectrumEnd,
): Roots {
  const sign = end === 'lowest' ? 1 : -1;
  const count = start.columns.length;
  const basis = listedBasis(operator, start.keys, true);
  const slices = new Slices(communicator, start.count, SLICE);
  const products = new ProductSpace(slices);
  const goal = { count, spare: 0, tolerance: TOLERANCE, maxIterations: MOST_ITERATIONS, maxBasis: basisSize(count) };
  const state = emptyDavidson();
  const solver = new BlockDavidson(products.matrixOf(basis.product(sign, 0)), goal, state);
  for (const column of start.columns) {
    solver.addStart(undefined, (slice, first) => slice.set(column.subarray(first, first + slice.length)));
  }
  while (!solver.iterate());
  // A search that stops sooner has met the rounding of a matrix with large elements.
  if (state.iterations >= MOST_ITERATIONS) {
    throw new RunError(`The eigenvectors among ${start.count} selected states did not converge.`);
  }
  const vectors = state.values.map((_, root) => solver.space.vector(root));
  const squared = operator.spin && products.matrixOf(basis.product(0, 1));
  const image = solver.space.candidate();
  return {
    count: start.count,
    keys: start.keys,
    columns: vectors.map((vector) => slices.join(vector)),
    values: state.values.map((value) => sign * value),
    spinSquared:
      squared &&
      vectors.map((vector) => {
        squared.multiply(vector, image);
        return Math.max(0, slices.dot(vector, image));
      }),
  };
}
