import { InputError } from '@ergode/kernel';
import { choleskyFactor } from '@ergode/numerics';
import { z } from 'zod';

export const covarianceOption = z.union([
  z.number().positive(),
  z.array(z.number().positive()).min(1),
  z.array(z.array(z.number())).min(1),
]);

/** One number for each of `count` coordinates, from one for all or a list. */
export function perCoordinate(given: number | readonly number[], count: number, option: string): Float64Array {
  if (typeof given === 'number') return new Float64Array(count).fill(given);
  if (given.length !== count) {
    throw new InputError(`The list has ${given.length} entries, but there are ${count} coordinates.`, { option });
  }
  return Float64Array.from(given);
}

/** A checked covariance matrix: its `count` variances if it is diagonal, and otherwise all of it, row by row. */
export function covarianceFrom(given: z.output<typeof covarianceOption>, count: number, option: string): Float64Array {
  if (typeof given === 'number' || !Array.isArray(given[0])) {
    return perCoordinate(given as number | number[], count, option);
  }
  const rows = given as number[][];
  if (rows.length !== count || rows.some((row) => row.length !== count)) {
    throw new InputError(`The matrix must be ${count} × ${count}, with one row for each coordinate.`, { option });
  }
  rows.forEach((row, i) => {
    const j = row.findIndex((value, k) => Math.abs(value - rows[k][i]) > 1e-8 * Math.sqrt(row[i] * rows[k][k]));
    if (j < 0) return;
    const entries = `row ${i + 1}, column ${j + 1} is ${row[j]}, and its mirror image is ${rows[j][i]}`;
    throw new InputError(`The matrix is not symmetric: ${entries}.`, { option });
  });
  const matrix = Float64Array.from(rows.flat());
  if (!choleskyFactor(matrix, count)) throw new InputError('The matrix is not positive definite.', { option });
  const diagonal = rows.every((row, i) => row.every((value, j) => i === j || value === 0));
  return diagonal ? Float64Array.from(rows, (row, i) => row[i]) : matrix;
}
