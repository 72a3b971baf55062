import { matrixFromRows, matrixRows, readMatrix } from '@ergode/formats';
import { type DiscreteSpace, InputError, inputFile, type Target } from '@ergode/kernel';
import { z } from 'zod';
import { Intervals } from './intervals';

/** The relative slack in a sum that should be exact. */
export const TOLERANCE = 1e-9;
/** The rows are stored in full. */
const MAX_STATES = 4096;

export const matrixOption = z.union([matrixRows, z.strictObject({ file: inputFile() })]);

export const denominatorOption = z.number().positive().default(1).describe('Divides every entry');

/** The rows as written, once they are known to be square, not negative, and each to sum to `denominator`. */
export function stochasticRows(
  given: z.output<typeof matrixOption>,
  denominator: number,
  option: string,
): Float64Array[] {
  const inline = Array.isArray(given);
  const {
    rows: size,
    columns,
    rowIndex,
    columnIndex,
    values,
  } = inline ? matrixFromRows(given) : readMatrix(given.file);
  if (size !== columns) throw new InputError(`The matrix is ${size} × ${columns}, but must be square.`, { option });
  if (size > MAX_STATES) {
    throw new InputError(`The matrix has ${size} states, and at most ${MAX_STATES} can be held.`, { option });
  }
  const rows = Array.from({ length: size }, () => new Float64Array(size));
  values.forEach((value, k) => (rows[rowIndex[k]][columnIndex[k]] = value));
  rows.forEach((row, state) => {
    const place = inline ? `${option}.${state}` : option;
    const negative = row.find((entry) => entry < 0);
    if (negative !== undefined) {
      throw new InputError(`The row of state ${state} has a negative entry, ${negative}.`, { option: place });
    }
    const sum = sumOf(row) / denominator;
    if (Math.abs(sum - 1) <= TOLERANCE) return;
    throw new InputError(`The row of state ${state} sums to ${Number(sum.toPrecision(12))}, but each must sum to 1.`, {
      option: place,
      hint: 'A row holds the moves from one state. For fractions such as 1/3, write whole numbers and set denominator.',
    });
  });
  return rows;
}

export function sumOf(row: Float64Array): number {
  return row.reduce((sum, entry) => sum + entry, 0);
}

/** Intervals of [0, 1) in proportion to `weights`. */
export function unitIntervals(weights: Float64Array): Intervals {
  const total = sumOf(weights) || 1;
  return new Intervals(weights.map((weight) => weight / total));
}

/** The target's space, if its coordinates have one value for each row of the matrix. */
export function matchingSpace({ space }: Target, size: number, option: string): DiscreteSpace {
  if (space.type !== 'discrete') {
    throw new InputError('A matrix of moves needs a discrete target, but this one is continuous.', {
      hint: 'Use nuts or rwm.',
    });
  }
  if (space.values.length !== size) {
    throw new InputError(`The matrix has ${size} rows, but the target has ${space.values.length} states.`, { option });
  }
  return space;
}
