import type { SparseBlock, SparseColumns } from '@ergode/kernel';

/** Columns whose elements stand for all, and the weights that stand for all. */
const SAMPLE_COLUMNS = 8;
const SAMPLE_WEIGHTS = 256;

/** The magnitude that about `wanted` of the contributions to A X reach, or 0 if there are no more than that. */
export function screeningFloor(operator: SparseColumns, { count, keys, columns }: SparseBlock, wanted: number): number {
  const { keyWords } = operator;
  const spread = (samples: number): number[] =>
    Array.from({ length: samples }, (_, k) => Math.floor(((k + 0.5) * count) / samples));
  const sizes = spread(SAMPLE_COLUMNS).flatMap((state) => {
    const { values, ends } = operator.list(keys.subarray(state * keyWords, (state + 1) * keyWords));
    return Array.from(values.subarray(0, ends[0]), Math.abs);
  });
  const elements = Float64Array.from(sizes).sort();
  if ((count * elements.length) / SAMPLE_COLUMNS <= wanted) return 0;
  const largest = new Float64Array(count);
  for (const column of columns) for (let i = 0; i < count; i++) largest[i] = Math.max(largest[i], Math.abs(column[i]));
  largest.sort();
  const weights = spread(SAMPLE_WEIGHTS).map((rank) => largest[rank]);

  /** Both lists ascend, so one sweep counts the pairs. */
  const reaching = (floor: number): number => {
    let pairs = 0;
    let first = elements.length;
    for (const weight of weights) {
      while (first > 0 && elements[first - 1] * weight >= floor) first--;
      pairs += elements.length - first;
    }
    return (pairs * count) / (SAMPLE_COLUMNS * SAMPLE_WEIGHTS);
  };
  let floor = elements[elements.length - 1] * largest[count - 1];
  for (let halvings = 0; halvings < 60; halvings++, floor /= 2) if (reaching(floor) >= wanted) return floor;
  return 0;
}
