import { symmetricEigen } from '@ergode/numerics';
import { even, Heap } from './heap';

/** A dense matrix with its rows end to end. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

export function zeros(rows: number, columns = rows): Matrix {
  return { rows, columns, data: new Float64Array(rows * columns) };
}

export function tabulate(rows: number, columns: number, entry: (i: number, j: number) => number): Matrix {
  const matrix = zeros(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.data[i * columns + j] = entry(i, j);
  return matrix;
}

export const entry = ({ columns, data }: Matrix, i: number, j: number): number => data[i * columns + j];

export function transpose({ rows, columns, data }: Matrix): Matrix {
  const flipped = zeros(columns, rows);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) flipped.data[j * rows + i] = data[i * columns + j];
  return flipped;
}

/** Σ weight × matrix. */
export function combine(...terms: (readonly [number, Matrix])[]): Matrix {
  const sum = zeros(terms[0][1].rows, terms[0][1].columns);
  for (const [weight, { data }] of terms) for (let at = 0; at < data.length; at++) sum.data[at] += weight * data[at];
  return sum;
}

let workspace: Heap | undefined;

export function product(a: Matrix, b: Matrix): Matrix {
  const heap = (workspace ??= new Heap());
  heap.clear();
  const [left, right] = [heap.store(a.data), heap.storeRows(b.data, b.columns)];
  const out = heap.reserve(a.rows * even(b.columns));
  heap.loops.multiply(out, left, 8 * a.columns, 8, right, a.rows, a.columns, 8 * even(b.columns));
  return { rows: a.rows, columns: b.columns, data: heap.readRows(out, a.rows, b.columns) };
}

/** Cᵀ A C: an operator in the basis of the columns of C. */
export const inBasis = (a: Matrix, c: Matrix): Matrix => product(transpose(c), product(a, c));

/** C A Cᵀ: a density from the basis of the columns of C. */
export const fromBasis = (a: Matrix, c: Matrix): Matrix => product(c, product(a, transpose(c)));

/** C diag(weights) Cᵀ. */
export function weightedOuter(c: Matrix, weights: ArrayLike<number>): Matrix {
  return product(
    c,
    tabulate(c.columns, c.rows, (p, i) => weights[p] * entry(c, i, p)),
  );
}

export function selectColumns(matrix: Matrix, columns: readonly number[]): Matrix {
  return tabulate(matrix.rows, columns.length, (i, j) => entry(matrix, i, columns[j]));
}

/** Diagonalises each block of rows with one label on its own. A block's vectors take its columns, in rising value. */
export function blockEigen(matrix: Matrix, labels: readonly number[]): { values: Float64Array; vectors: Matrix } {
  const values = new Float64Array(matrix.rows);
  const vectors = zeros(matrix.rows);
  for (const label of new Set(labels)) {
    const members = [...labels.keys()].filter((p) => labels[p] === label);
    const size = members.length;
    const block = symmetricEigen(tabulate(size, size, (i, j) => entry(matrix, members[i], members[j])).data, size);
    members.forEach((column, j) => {
      values[column] = block.values[j];
      members.forEach((row, i) => (vectors.data[row * matrix.rows + column] = block.vectors[j][i]));
    });
  }
  return { values, vectors };
}

export function largestEntry(values: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
  return largest;
}
