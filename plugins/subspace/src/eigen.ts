import type { Which } from '@ergode/projector';
import { EigenvalueDecomposition, type Matrix } from 'ml-matrix';

export interface Eigensystem {
  readonly real: number[];
  readonly imaginary: number[];
  /** In columns. A complex pair has its vector's real and imaginary parts. */
  readonly vectors: Matrix;
}

/** The eigenpairs of a small real matrix, the most wanted first. */
export function sortedEigen(matrix: Matrix, which: Which): Eigensystem {
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix);
  const ranks = realEigenvalues.map((value, j) =>
    which === 'dominant' ? -Math.hypot(value, imaginaryEigenvalues[j]) : which === 'lowest' ? value : -value,
  );
  const order = [...ranks.keys()].sort((i, j) => ranks[i] - ranks[j]);
  return {
    real: order.map((j) => realEigenvalues[j]),
    imaginary: order.map((j) => imaginaryEigenvalues[j]),
    vectors: eigenvectorMatrix.subMatrixColumn(order),
  };
}
