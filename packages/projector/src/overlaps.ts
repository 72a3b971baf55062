import type { ShardedVector } from '@ergode/sparse-vector';

/** The matrix of inner products, `[f][c]` for column f of `fixed` and column c of `other`. It visits `fixed`'s entries. */
export function overlapsOf(fixed: ShardedVector, other: ShardedVector): Float64Array[] {
  const { width } = other;
  const totals = fixed.space.shards.sum(fixed.width * width, (shard, out, at) => {
    const source = fixed.tables[shard];
    const found = new Int32Array(source.count);
    other.tables[shard].find(source.keys().slice(), found);
    for (let f = 0; f < fixed.width; f++) {
      const left = source.column(f);
      for (let c = 0; c < width; c++) {
        const right = other.tables[shard].column(c);
        let sum = 0;
        for (let i = 0; i < found.length; i++) if (found[i] >= 0) sum += left[i] * right[found[i]];
        out[at + f * width + c] = sum;
      }
    }
  });
  return Array.from({ length: fixed.width }, (_, f) => totals.subarray(f * width, (f + 1) * width));
}

/** The sum of each column's entries. */
export function sumsOf(vector: ShardedVector): Float64Array {
  return vector.space.shards.sum(vector.width, (shard, out, at) => {
    for (let c = 0; c < vector.width; c++) {
      const values = vector.tables[shard].column(c);
      let sum = 0;
      for (let i = 0; i < values.length; i++) sum += values[i];
      out[at + c] = sum;
    }
  });
}
