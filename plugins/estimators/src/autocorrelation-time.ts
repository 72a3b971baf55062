import { defineEstimator, meanEstimation } from '@ergode/kernel';
import { autocovariance } from '@ergode/numerics';
import { mean, variance } from 'simple-statistics';
import { z } from 'zod';
import { type ErrorAnalysis, type Fluctuations, leastTime, meanEstimator } from './fluctuations';
import { positivePairsWindow, sokalWindow, type Window } from './windows';

const options = z.strictObject({
  window: z.number().positive().default(5).describe('Sum correlations over this many autocorrelation times'),
  tolerance: z.number().nonnegative().default(50).describe('Warn if a chain spans fewer autocorrelation times'),
});

function average(curves: Float64Array[]): Float64Array {
  return curves[0].map((_, lag) => mean(curves.map((curve) => curve[lag])));
}

function normalise(gamma: Float64Array): Float64Array {
  return gamma.map((value) => value / gamma[0]);
}

/** The τ that the error rests on: the larger of two windowed sums, each corrected for its bias. */
function cautiousTime(rho: Float64Array, chains: number, factor: number): number {
  const n = rho.length;
  const unbiased = (window: Window): number => {
    // Subtracting the sample mean removes this share of the sum. To first order it is Wolff's (2004) (2M + 1) / N.
    const lags = Math.min(window.lags, chains > 1 ? n : n / 2);
    const lost = (1 - ((n - lags) * (n - lags - 1)) / n ** 2) / chains;
    return window.time / (1 - lost);
  };
  // Only clear anticorrelation earns an error below that of independent draws.
  const floor = rho[1] < -3 / Math.sqrt(chains * n) ? leastTime(chains * n) : 1;
  return Math.max(unbiased(sokalWindow(rho, factor)), unbiased(positivePairsWindow(rho)), floor);
}

function analyse(
  { name, chains, scale }: Fluctuations,
  { window, tolerance }: z.output<typeof options>,
): ErrorAnalysis {
  const n = chains[0].length;
  const means = chains.map(mean);
  const gammas = chains.map((chain, c) => autocovariance(chain.map((draw) => draw - means[c])));
  const { time } = sokalWindow(average(gammas.map(normalise)), window);
  // The sum over every lag is 0, so a τ that is only rounding counts as 0.
  const tau = time > 1e-9 ? time : null;

  // About the mean of all chains, their disagreement is a correlation that never decays.
  const between = variance(means);
  const pooled = average(gammas).map((gamma, lag) => gamma + between * (1 - lag / n));
  const cautious = cautiousTime(normalise(pooled), chains.length, window);

  const warnings: string[] = [];
  if (tau === null) {
    warnings.push(
      `The series "${name}" has no positive autocorrelation time: it alternates from step to step, or is very short. ` +
        'Its error bar does not rest on that time.',
    );
  }
  const slowest = Math.max(time, cautious);
  if (n < tolerance * slowest) {
    warnings.push(
      `The series "${name}" is too short for its autocorrelation time, so its error bar is rough and may be too small. ` +
        `It has ${n} steps and may stay correlated for ${Number(slowest.toPrecision(2))} or more; ` +
        `average over at least ${Math.ceil(tolerance * slowest)} steps.`,
    );
  }
  return {
    error: scale * Math.sqrt((pooled[0] * cautious) / (chains.length * n)),
    autocorrelationTime: tau,
    results: { tau: { value: tau } },
    warnings,
  };
}

/** `tau` is emcee's `integrated_time`. The error allows for the ways in which that runs low: see docs/error-bars.md. */
export const autocorrelationTime = defineEstimator({
  name: 'autocorrelation-time',
  summary: "The error of a mean from its integrated autocorrelation time, with Sokal's window",
  provides: [meanEstimation],
  options,
  create: (settings) => meanEstimator({ tau: { value: null } }, (series) => analyse(series, settings)),
});
