import type { MeanEstimate, MeanEstimator } from '@ergode/kernel';

/** Two series whose means are divided. */
export interface Ratio {
  readonly name: string;
  readonly numerators: ArrayLike<number>;
  readonly denominators: ArrayLike<number>;
}

/** The ratio of the means over the steps from `from` up to `to`. */
export function averageRatio(estimator: MeanEstimator, ratio: Ratio, from: number, to?: number): MeanEstimate {
  const stretch = (series: ArrayLike<number>): Float64Array => Float64Array.from(series).subarray(from, to);
  return estimator.estimate({
    name: ratio.name,
    chains: [stretch(ratio.numerators)],
    denominators: [stretch(ratio.denominators)],
  });
}

/**
 * Between a quarter and a half of the run: the first of a few cuts after which the steps up to the middle agree with the
 * second half within three standard errors. Picking the cut with the least error would understate that error.
 */
export function detectBurnIn(estimator: MeanEstimator, ratio: Ratio): number {
  const steps = ratio.numerators.length;
  const half = Math.floor(steps / 2);
  const late = averageRatio(estimator, ratio, half);
  for (const sixteenths of [4, 5, 6, 7]) {
    const cut = Math.ceil((steps * sixteenths) / 16);
    if (cut >= half || late.error === null) break;
    const early = averageRatio(estimator, ratio, cut, half);
    const scatter = late.error * Math.sqrt(1 + (steps - half) / (half - cut));
    if (Math.abs(early.mean - late.mean) <= 3 * scatter) return cut;
  }
  return half;
}

/** Whether an overlap changes sign, or wanders by more than a third of its mean. */
export function sinksIntoNoise(overlaps: readonly number[]): boolean {
  const mean = overlaps.reduce((sum, overlap) => sum + overlap, 0) / overlaps.length;
  const variance = overlaps.reduce((sum, overlap) => sum + (overlap - mean) ** 2, 0) / overlaps.length;
  return overlaps.some((overlap) => overlap * mean <= 0) || 9 * variance > mean ** 2;
}
