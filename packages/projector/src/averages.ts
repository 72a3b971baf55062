import type { Compressor, Context, Estimate, MeanEstimate, MeanEstimator, Progress, Results } from '@ergode/kernel';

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

/** An error this far below the value is rounding, or the tail of an exact iteration. */
const ROUNDING = 1e-11;

export function passOnWarnings({ warnings, lasting = [] }: Estimate, warn: Context['warn']): void {
  for (const warning of warnings) warn(warning, { lasting: lasting.includes(warning) });
}

/** Passes on an estimate's warnings, unless its error is mere rounding beside a value of this size. */
export function warnUnlessSettled(estimate: MeanEstimate, size: number, warn: Context['warn']): void {
  if (estimate.error === null || estimate.error > ROUNDING * Math.abs(size)) passOnWarnings(estimate, warn);
}

/** The steps that a running estimate reads: not the first quarter, and few enough that it stays cheap. */
export function runningStart(steps: number): number {
  return Math.max(Math.floor(steps / 4), steps - 4096);
}

/** The fewest steps after a given burn-in that make an early result. */
const LEAST_AVERAGED = 16;

/** Whether a run that has taken these steps has enough to average. A detected burn-in leaves at least half. */
export function isPastBurnIn(steps: number, { burnIn }: { burnIn?: number }): boolean {
  return steps - (burnIn ?? steps / 2) >= LEAST_AVERAGED;
}

/** The autocorrelation times that a run must average over before a target may end it. */
const EARLY_SPAN = 200;

/**
 * Warns if a run that is not over is short. A stopping rule takes the first result that looks good enough, and in a
 * short run that is often one whose autocorrelation time came out low by chance. `results` start with the answer.
 */
export function warnIfCutShort(results: Results, steps: number, iterations: number, warn: Context['warn']): Results {
  const [time, burnIn] = [results.autocorrelationTime, results.burnIn].map(({ value }) => Number(value));
  const [{ value, error }] = Object.values(results);
  const largest = (list: unknown): number =>
    [list].flat().reduce((most: number, each) => Math.max(most, Math.abs(Number(each))), 0);
  if (steps < iterations && steps - burnIn < EARLY_SPAN * time && largest(error) > ROUNDING * largest(value)) {
    warn(`The steps so far span under ${EARLY_SPAN} autocorrelation times, so their error bar is rough.`);
  }
  return results;
}

export function countedProgress(step: number, total: number): Progress {
  return { done: step >= total, step, total };
}

/** What an error bar leaves out under the initiator rule. `size` is the option that shrinks the bias. */
export function initiatorNote(initiator: number, size: string): string | undefined {
  if (initiator === 0) return undefined;
  return `The error bar leaves out the bias of the initiator rule, which falls as "${size}" grows.`;
}

export function warnIfBiased(compressor: Compressor, name: string, warn: Context['warn']): void {
  if (!compressor.biased) return;
  warn(`This compressor is biased, and the error bar of the ${name} leaves that bias out.`, { lasting: true });
}
