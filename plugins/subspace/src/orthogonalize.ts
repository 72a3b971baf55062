import { RunError } from '@ergode/kernel';
import type { ShardedVector } from '@ergode/sparse-vector';
import { Matrix, QrDecomposition } from 'ml-matrix';

function oneNorms(vector: ShardedVector): Float64Array {
  return vector.space.shards.sum(vector.width, (shard, out, at) => {
    for (let c = 0; c < vector.width; c++) {
      const values = vector.tables[shard].column(c);
      let norm = 0;
      for (let i = 0; i < values.length; i++) norm += Math.abs(values[i]);
      out[at + c] = norm;
    }
  });
}

function subtract(values: Float64Array, factor: number, other: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] -= factor * other[i];
}

/**
 * Y ← Y R⁻¹, where QR = U*Y. R is scaled to a diagonal of ones, which leaves each vector its sign. Gives the factors
 * that restore the vectors' 1-norms: D⁻¹ in Algorithm 4.1 of Greene et al. (2022).
 */
export function orthogonalize(vectors: ShardedVector, overlaps: readonly Float64Array[]): number[] {
  const r = new QrDecomposition(new Matrix(overlaps.map((row) => Array.from(row)))).upperTriangularMatrix;
  const before = oneNorms(vectors);
  for (const table of Object.values(vectors.tables)) {
    for (let c = 1; c < vectors.width; c++) {
      for (let b = 0; b < c; b++) subtract(table.column(c), r.get(b, c) / r.get(b, b), table.column(b));
    }
  }
  const factors = Array.from(oneNorms(vectors), (norm, c) => before[c] / norm);
  if (factors.every(Number.isFinite)) return factors;
  throw new RunError(
    'The vectors have lost their independence. Try a larger "keep", a better "trial" or a smaller "orthogonalizeEvery".',
  );
}

/**
 * J Q* and K Q*, where QR = J, for k × k matrices by rows. The eigenvalues are the same, but the vectors of a complex
 * pair no longer rotate from step to step, which would make their averages cancel.
 */
export function turnedBack(
  overlaps: number[],
  elements: number[],
  k: number,
): Record<'overlaps' | 'elements', number[]> {
  const [j, a] = [overlaps, elements].map((entries) => Matrix.from1DArray(k, k, entries));
  const { orthogonalMatrix, upperTriangularMatrix } = new QrDecomposition(j);
  const turn = orthogonalMatrix
    .mulRowVector(upperTriangularMatrix.diag().map((pivot) => (pivot < 0 ? -1 : 1)))
    .transpose();
  return { overlaps: j.mmul(turn).to1DArray(), elements: a.mmul(turn).to1DArray() };
}
