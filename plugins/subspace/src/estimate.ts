import { type MeanEstimator, RunError } from '@ergode/kernel';
import { detectBurnIn, type Which } from '@ergode/projector';
import { inverse, LuDecomposition, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { type Eigensystem, sortedEigen } from './eigen';

/** The k × k matrices of every step, end to end. */
export interface MatrixHistory {
  overlaps: number[];
  elements: number[];
  spins: number[];
}

function meanOf(series: readonly number[], k: number, from: number): Matrix {
  const size = k * k;
  const sums = new Array<number>(size).fill(0);
  for (let at = from * size; at < series.length; at += size) for (let i = 0; i < size; i++) sums[i] += series[at + i];
  return Matrix.from1DArray(k, k, sums).div(series.length / size - from);
}

/** Of a k × k matrix by rows, after its columns are scaled to one length: their own sizes do no harm. */
export function conditionNumber(entries: number[], k: number): number {
  const matrix = Matrix.from1DArray(k, k, entries);
  const lengths = Array.from({ length: k }, (_, c) => Math.hypot(...matrix.getColumn(c)) || 1);
  const only = { computeLeftSingularVectors: false, computeRightSingularVectors: false };
  return new SingularValueDecomposition(matrix.divRowVector(lengths), only).condition;
}

/** ⟨K⟩ w = λ ⟨J⟩ w over the steps from `from` on: (4.4) of Greene et al. (2022). The values are less the origin. */
export class AveragedProblem {
  readonly eigen: Eigensystem;
  /** Column j is ⟨J⟩ w_j, the overlaps of eigenvector j with the trial vectors. */
  readonly projections: Matrix;
  /** Row j is z_j, with z_j ⟨J⟩ w_j = 1. */
  private readonly left: Matrix;

  constructor(
    private readonly history: MatrixHistory,
    private readonly k: number,
    which: Which,
    private readonly from: number,
  ) {
    const overlaps = meanOf(history.overlaps, k, from);
    const factors = new LuDecomposition(overlaps);
    if (factors.isSingular() || !Number.isFinite(overlaps.sum())) {
      throw new RunError('A state has no overlap with the trial vectors. Try a larger "keep", or another "trial".');
    }
    this.eigen = sortedEigen(factors.solve(meanOf(history.elements, k, from)), which);
    this.projections = overlaps.mmul(this.eigen.vectors);
    this.left = inverse(this.projections, true);
  }

  /** z_j M w_j for the matrix M of each step from `from` on. */
  diagonalSeries(series: keyof MatrixHistory, j: number, from: number = this.from): Float64Array {
    const size = this.k * this.k;
    const matrices = this.history[series];
    const weights = this.left
      .getRowVector(j)
      .transpose()
      .mmul(this.eigen.vectors.getColumnVector(j).transpose())
      .to1DArray();
    return Float64Array.from({ length: matrices.length / size - from }, (_, step) => {
      let sum = 0;
      for (let i = 0, at = (from + step) * size; i < size; i++) sum += weights[i] * matrices[at + i];
      return sum;
    });
  }

  /** λ_j + f_j, with f_j from (4.6): a series whose mean is the eigenvalue, and whose error is the eigenvalue's. */
  linearised(j: number): Float64Array {
    const value = this.eigen.real[j];
    const overlaps = this.diagonalSeries('overlaps', j);
    return this.diagonalSeries('elements', j).map((element, step) => value + element - value * overlaps[step]);
  }
}

/** The longest burn-in that any state needs. */
export function detectCommonBurnIn(history: MatrixHistory, k: number, which: Which, estimator: MeanEstimator): number {
  const late = new AveragedProblem(history, k, which, Math.floor(history.overlaps.length / (2 * k * k)));
  const needs = Array.from({ length: k }, (_, j) =>
    detectBurnIn(estimator, {
      name: `state ${j}`,
      numerators: late.diagonalSeries('elements', j, 0),
      denominators: late.diagonalSeries('overlaps', j, 0),
    }),
  );
  return Math.max(...needs);
}
