import type { SparseColumns } from '@ergode/kernel';
import { type GivenVector, overlapsOf, resolveVector, sumsOf, type VectorOption } from '@ergode/projector';
import { ShardedVector } from '@ergode/sparse-vector';

export function resolveProjections(given: readonly VectorOption[] = [], operator: SparseColumns): GivenVector[] {
  return given.map((vector, k) => resolveVector(vector, operator, `projections.${k}`));
}

/** Gives a function that takes the inner products of fixed vectors with what `target` then holds. */
export function projecting(vectors: readonly GivenVector[], target: ShardedVector): () => number[] {
  const { space } = target;
  const stored = vectors.map((vector) =>
    vector === 'ones' ? vector : new ShardedVector(space, 1).assign(space.split(vector)),
  );
  return () => stored.map((vector) => (vector === 'ones' ? sumsOf(target)[0] : overlapsOf(vector, target)[0][0]));
}
