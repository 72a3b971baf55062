import { type Concern, defineEstimator, meanEstimation } from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import { z } from 'zod';
import { correlationsOf, type Curve } from './correlations';
import { type ErrorAnalysis, type Fluctuations, leastTime, meanEstimator } from './fluctuations';
import { positivePairsWindow, sokalWindow, type Window } from './windows';

const options = z.strictObject({
  window: z.number().positive().default(5).describe('Sum correlations over this many autocorrelation times'),
  tolerance: z.number().nonnegative().default(50).describe('Warn if a chain spans fewer autocorrelation times'),
});

/** The τ that the error rests on: the larger of two windowed sums, each corrected for its bias. */
function cautiousTime(rho: Curve, n: number, chains: number, factor: number): number {
  const unbiased = (window: Window): number => {
    // Subtracting the sample mean removes this share of the sum. To first order it is Wolff's (2004) (2M + 1) / N.
    const lags = Math.min(window.lags, chains > 1 ? n : n / 2);
    const lost = (1 - ((n - lags) * (n - lags - 1)) / n ** 2) / chains;
    return window.time / (1 - lost);
  };
  // Only clear anticorrelation earns an error below that of independent draws.
  const floor = rho(1) < -3 / Math.sqrt(chains * n) ? leastTime(chains * n) : 1;
  return Math.max(unbiased(sokalWindow(rho, n, factor)), unbiased(positivePairsWindow(rho, n)), floor);
}

function analyse(
  { name, chains, scale }: Fluctuations,
  { window, tolerance }: z.output<typeof options>,
): ErrorAnalysis {
  const n = chains[0].length;
  const { gamma, rho, between } = correlationsOf(chains);
  const { time } = sokalWindow(rho, n, window);
  // The sum over every lag is 0, so a τ that is only rounding counts as 0.
  const tau = time > 1e-9 ? time : null;

  // About the mean of all chains, their disagreement is a correlation that never decays.
  const spread = (between * (chains.length - 1)) / chains.length;
  const variance = gamma(0) + spread;
  const cautious = cautiousTime((lag) => (gamma(lag) + spread * (1 - lag / n)) / variance, n, chains.length, window);

  const concerns: Concern[] = [];
  const warnings: string[] = [];
  if (tau === null) {
    warnings.push(
      `The series "${name}" has no positive autocorrelation time: it alternates from step to step, or is very short. ` +
        'Its error bar does not rest on that time.',
    );
    concerns.push({
      problem: 'There is no positive autocorrelation time',
      advice:
        'Such draws alternate from step to step, which does no harm, or are very few. No error bar rests on that time.',
      lasting: true,
    });
  }
  const lasting = [...warnings];
  const slowest = Math.max(time, cautious);
  if (n < tolerance * slowest) {
    warnings.push(
      `The series "${name}" is too short for its autocorrelation time, so its error bar is rough and may be too small. ` +
        `It has ${n} steps and may stay correlated for ${Number(slowest.toPrecision(2))} or more; ` +
        `average over at least ${Math.ceil(tolerance * slowest)} steps.`,
    );
    concerns.push({
      problem: `The chains are too short to span ${tolerance} autocorrelation times`,
      detail: `${Math.ceil(tolerance * slowest)} draws`,
      severity: slowest,
      advice: `So tau and the error bar may be too small. Give each chain at least that many draws; it has ${n}.`,
    });
  }
  return {
    error: scale * Math.sqrt((variance * cautious) / (chains.length * n)),
    autocorrelationTime: tau,
    results: { tau: { value: tau } },
    warnings,
    lasting,
    concerns,
  };
}

/** `tau` is emcee's `integrated_time`. The error allows for the ways in which that runs low: see docs/error-bars.md. */
export const autocorrelationTime = defineEstimator({
  name: 'autocorrelation-time',
  summary: "The error of a mean from its integrated autocorrelation time, with Sokal's window",
  cite: [REFERENCES.sokal1997],
  provides: [meanEstimation],
  options,
  create: (settings) => meanEstimator({ tau: { value: null } }, (series) => analyse(series, settings)),
});
