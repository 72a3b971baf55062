import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

export interface Eigensystem {
  /** Ascending. */
  values: Float64Array;
  /** Orthonormal, one for each value. */
  vectors: Float64Array[];
}

/** Diagonalises a small dense symmetric matrix, whose n rows lie end to end. */
export function symmetricEigen(matrix: Float64Array, n: number): Eigensystem {
  if (n === 0) return { values: new Float64Array(0), vectors: [] };
  const dense = new Matrix(n, n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const element = (matrix[i * n + j] + matrix[j * n + i]) / 2;
      if (!Number.isFinite(element)) throw new RangeError(`The matrix holds ${element} in row ${i}, column ${j}.`);
      dense.set(i, j, element);
    }
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(dense, { assumeSymmetric: true });
  return {
    values: Float64Array.from(realEigenvalues),
    vectors: realEigenvalues.map((_, j) => new Float64Array(eigenvectorMatrix.getColumn(j))),
  };
}
