import { BATCH_SIZE, type SparseBlock, type SparseColumns } from '@ergode/kernel';
import { keysOf, Parents, ShardedVector, spawn, type VectorSpace } from '@ergode/sparse-vector';

/** The diagonal elements of any number of keys. */
export function diagonalOf(operator: SparseColumns, keys: Uint32Array, out?: Float64Array): Float64Array {
  const { keyWords } = operator;
  const count = keys.length / keyWords;
  const diagonal = out ?? new Float64Array(count);
  for (let from = 0; from < count; from += BATCH_SIZE) {
    const to = Math.min(count, from + BATCH_SIZE);
    operator.diagonal(keys.subarray(from * keyWords, to * keyWords), diagonal.subarray(from, to));
  }
  return diagonal;
}

/**
 * The product (A − shift) X, less the off-diagonal contributions that are below `floor` in every vector.
 * In each shard the keys of X come first, in their order in `parts`.
 */
export function applyOperator(
  space: VectorSpace,
  operator: SparseColumns,
  parts: Record<number, SparseBlock>,
  width: number,
  shift: number = 0,
  floor: number = 0,
): ShardedVector {
  const product = new ShardedVector(space, width).assign(parts);
  const plans = space.shards.own((shard) => {
    const part = parts[shard];
    const keys = keysOf(part, space.keyWords);
    const diagonal = diagonalOf(operator, keys);
    const listed = new Parents(space.keyWords, width);
    listed.reserve((listed.count = part.count));
    listed.keys.set(keys);
    listed.initiators.fill(1);
    part.columns.forEach((values, c) => {
      const out = product.tables[shard].column(c);
      for (let i = 0; i < part.count; i++) {
        out[i] *= diagonal[i] - shift;
        listed.weights[i * width + c] = values[i];
      }
    });
    return { listed, floor };
  });
  spawn(operator, plans, product);
  return product;
}

/** About how many states the columns of `count` states reach. Neighbouring states share most of theirs. */
export function reachOf(operator: SparseColumns, count: number): number {
  return Math.min(
    operator.dimension,
    count * (1 + Math.max(Math.min(operator.typicalColumnLength, 30), operator.typicalColumnLength / 4)),
  );
}
