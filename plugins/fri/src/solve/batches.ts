import type { MeanEstimate, MeanEstimator } from '@ergode/kernel';

/** Sums of a vector over equal runs of steps. The last may be unfinished. */
export interface Batches {
  length: number;
  steps: number;
  sums: Float64Array[];
}

/** At this count, neighbours are joined, so that memory does not grow with the run. */
export const MOST_BATCHES = 512;

export function addToBatches(batches: Batches, vector: Float64Array): void {
  if (batches.steps === MOST_BATCHES * batches.length) {
    const { sums } = batches;
    batches.sums = Array.from({ length: MOST_BATCHES / 2 }, (_, b) =>
      sums[2 * b].map((sum, i) => sum + sums[2 * b + 1][i]),
    );
    batches.length *= 2;
  }
  const sums = (batches.sums[Math.floor(batches.steps++ / batches.length)] ??= new Float64Array(vector.length));
  for (let i = 0; i < vector.length; i++) sums[i] += vector[i];
}

/** The mean of each entry over the batches that start after the burn-in, or over the last if none does. */
export function averageBatches(
  { length, steps, sums }: Batches,
  burnIn: number,
  estimator: MeanEstimator,
): MeanEstimate[] {
  const first = Math.min(Math.ceil(burnIn / length), sums.length - 1);
  const kept = sums.slice(first);
  const counts = Float64Array.from(kept, (_, b) => Math.min(length, steps - (first + b) * length));
  return Array.from(sums[0], (_, i) =>
    estimator.estimate({
      name: 'solution',
      chains: [Float64Array.from(kept, (batch) => batch[i])],
      denominators: [counts],
    }),
  );
}
