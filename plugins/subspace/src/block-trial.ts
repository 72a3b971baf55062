import type { Random, SparseBlock, SparseColumns } from '@ergode/kernel';
import { diagonalOf, type Which } from '@ergode/projector';
import { Matrix } from 'ml-matrix';
import { sortedEigen } from './eigen';

/** A dense eigenproblem of this size takes a fraction of a second. */
export const BLOCK_SIZE = 200;
/** Enough of a random vector to make degenerate or defective eigenvectors independent. */
const JITTER = 1e-6;

/** The states of a block, with their columns. */
class Block {
  readonly keys: Uint32Array[] = [];
  private readonly places = new Map<string, number>();
  private readonly columns: { key: Uint32Array; name: string; value: number }[][] = [];

  constructor(private readonly operator: SparseColumns) {}

  /** Adds those of the keys that are new, until there are `limit` states. */
  add(keys: Iterable<Uint32Array>, limit: number): void {
    const { operator } = this;
    for (const key of keys) {
      if (this.keys.length >= limit || this.places.has(key.join())) continue;
      this.places.set(key.join(), this.keys.push(key) - 1);
      const [diagonal] = diagonalOf(operator, key);
      const { keys: rows, values, ends } = operator.list(key);
      const column = splitKeys(rows, ends[0], operator).map((row, i) => ({
        key: row,
        name: row.join(),
        value: values[i],
      }));
      this.columns.push([{ key, name: key.join(), value: diagonal }, ...column]);
    }
  }

  matrix(): Matrix {
    const matrix = Matrix.zeros(this.keys.length, this.keys.length);
    this.columns.forEach((column, j) => {
      for (const { name, value } of column) {
        const i = this.places.get(name);
        if (i !== undefined) matrix.set(i, j, matrix.get(i, j) + value);
      }
    });
    return matrix;
  }

  /** The states that the block's columns reach, those that get most from these weights first. */
  reached(weights: readonly number[]): Uint32Array[] {
    const scores = new Map<string, { key: Uint32Array; score: number }>();
    this.columns.forEach((column, j) => {
      for (const { key, name, value } of column) {
        scores.set(name, { key, score: (scores.get(name)?.score ?? 0) + Math.abs(value) * weights[j] });
      }
    });
    return [...scores.values()].sort((a, b) => b.score - a.score).map(({ key }) => key);
  }
}

function splitKeys(keys: Uint32Array, count: number, { keyWords }: SparseColumns): Uint32Array[] {
  return Array.from({ length: count }, (_, i) => keys.slice(i * keyWords, (i + 1) * keyWords));
}

/**
 * Left and right eigenvectors of any matrix within a small block, which starts from the extreme diagonal elements and
 * doubles with the states that its eigenvectors reach. Left vectors make the best trial, and right ones the best start.
 */
export function solveBlock(
  operator: SparseColumns,
  count: number,
  which: Which,
  random: Random,
): { left: SparseBlock; right: SparseBlock } {
  const size = Math.min(operator.dimension, Math.max(BLOCK_SIZE, 4 * count));
  const extreme = (end: 'lowest' | 'highest'): Uint32Array[] => {
    const keys = operator.extremeStates(end, size);
    return splitKeys(keys, keys.length / operator.keyWords, operator);
  };
  const magnitude = (key: Uint32Array): number => Math.abs(diagonalOf(operator, key)[0]);
  const seeds =
    which === 'dominant'
      ? [...extreme('highest'), ...extreme('lowest')].sort((a, b) => magnitude(b) - magnitude(a))
      : extreme(which);
  const vectorsOf = (matrix: Matrix): Matrix =>
    sortedEigen(matrix, which).vectors.subMatrix(0, matrix.rows - 1, 0, count - 1);

  const block = new Block(operator);
  block.add(seeds, size === operator.dimension ? size : Math.max(2 * count, size / 4));
  for (let before = 0; before < block.keys.length && block.keys.length < size;) {
    before = block.keys.length;
    const weights = vectorsOf(block.matrix()).abs().sum('row');
    block.add([...block.reached(weights), ...seeds], Math.min(size, 2 * before));
  }
  const keys = Uint32Array.from(block.keys.flatMap((key) => [...key]));
  const stored = (vectors: Matrix): SparseBlock => ({
    count: vectors.rows,
    keys,
    columns: vectors
      .transpose()
      .to2DArray()
      .map((column) => {
        const length = Math.hypot(...column);
        return Float64Array.from(column, (value) => value / length + JITTER * (random.uniform() - 0.5));
      }),
  });
  const matrix = block.matrix();
  return { left: stored(vectorsOf(matrix.transpose())), right: stored(vectorsOf(matrix)) };
}
