import type { DenseBasis, SparseBlock } from '@ergode/kernel';
import type { Sliced, Slices } from '@ergode/numerics';

const KEPT = 4;

/** The largest entries of a vector, on every rank. */
export function largestEntries(slices: Slices, basis: DenseBasis, vector: Sliced): SparseBlock {
  const gathered = slices.gather(2 * KEPT, (shard, out, at) => {
    const slice = vector[shard];
    const best = out.subarray(at, at + 2 * KEPT);
    for (let i = 0; i < slice.length; i++) {
      let place = KEPT;
      while (place > 0 && Math.abs(slice[i]) > Math.abs(best[2 * place - 2])) place--;
      if (place < KEPT) best.copyWithin(2 * place + 2, 2 * place).set([slice[i], slices.startOf(shard) + i], 2 * place);
    }
  });
  const entries = Array.from({ length: gathered.length / 2 }, (_, k) => gathered.subarray(2 * k, 2 * k + 2))
    .filter(([value]) => value !== 0)
    .sort((a, b) => Math.abs(b[0]) - Math.abs(a[0]))
    .slice(0, KEPT);
  return {
    count: entries.length,
    keys: Uint32Array.from(entries.flatMap(([, index]) => [...basis.keyAt(index)])),
    columns: [Float64Array.from(entries, ([value]) => value)],
  };
}
