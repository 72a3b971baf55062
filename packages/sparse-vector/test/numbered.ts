import type { SparseBlock } from '@ergode/kernel';
import type { ShardedVector } from '../src';

/** Vectors given in full, as a block whose keys are the states' numbers. It lists the states that any vector has. */
export function blockOf(vectors: number[][]): SparseBlock {
  const states = vectors[0].flatMap((_, state) => (vectors.some((vector) => vector[state] !== 0) ? [state] : []));
  return {
    count: states.length,
    keys: Uint32Array.from(states.flatMap((state) => [state, 0])),
    columns: vectors.map((vector) => Float64Array.from(states, (state) => vector[state])),
  };
}

/** The inverse of `blockOf`. */
export function denseOf(vector: ShardedVector, dimension: number) {
  const { count, keys, columns } = vector.collect();
  return columns.map((values) => {
    const dense = new Array<number>(dimension).fill(0);
    for (let i = 0; i < count; i++) dense[keys[2 * i]] += values[i];
    return dense;
  });
}
