import { type Context, type MeanEstimator, RunError } from '@ergode/kernel';
import { mean, min } from 'simple-statistics';
import type { Observation } from './population';

/** One number for each step, in each list. */
export type History = Record<keyof Observation, number[]>;

/** A step that leaves less than this share of the walkers in effect is a collapse. */
const COLLAPSE = 0.2;
/** The share of steps that may collapse before there is no answer at all. */
const MOST_COLLAPSES = 0.05;
const DRIFT_SIGMAS = 5;
const LEAST_ACCEPTANCE = 0.8;
const MOST_LIMITED = 0.01;
/** Free diffusion multiplies the spread by 2.5 between the ends of the default stretch. */
const MOST_SPREADING = 1.7;

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

function firstAndLastQuarter(series: number[]): number[][] {
  const quarter = Math.ceil(series.length / 4);
  return [series.slice(0, quarter), series.slice(-quarter)];
}

function drifts(energies: number[], estimator: MeanEstimator): boolean {
  const [early, late] = firstAndLastQuarter(energies).map((part) =>
    estimator.estimate({ name: 'energy', chains: [Float64Array.from(part)] }),
  );
  return Math.abs(early.mean - late.mean) > DRIFT_SIGMAS * Math.hypot(early.error ?? NaN, late.error ?? NaN);
}

function countCollapses(effectiveShares: readonly number[]): number {
  return effectiveShares.filter((share) => share < COLLAPSE).length;
}

/** Whether `diagnose` might refuse a run. Collapses at its start may yet fall within the burn-in. */
export function mayHaveCollapsed({ effectiveShare }: History, burnIn?: number): boolean {
  const steps = effectiveShare.length;
  // A detected burn-in is between a quarter and a half of the run.
  return countCollapses(effectiveShare.slice(burnIn ?? steps / 4)) > MOST_COLLAPSES * (steps - (burnIn ?? steps / 2));
}

/** Warns about the steps that are averaged. `exact` says that the energy varies only by rounding. */
export function diagnose(steps: History, estimator: MeanEstimator, exact: boolean, warn: Context['warn']): void {
  const collapses = countCollapses(steps.effectiveShare);
  if (collapses > 0) {
    const fact =
      `The population collapsed onto a few walkers in ${collapses} of ${steps.energy.length} steps, ` +
      `at worst onto ${percent(min(steps.effectiveShare))} of them`;
    const advice =
      'The potential may be unbounded below. If it is not, lower "timeStep", or give a "trial" that cancels its singularities.';
    if (collapses > MOST_COLLAPSES * steps.energy.length) throw new RunError(`${fact}. ${advice}`);
    warn(`${fact}, so the energy cannot be trusted. ${advice}`);
  }
  if (!exact && drifts(steps.energy, estimator)) {
    warn(
      'The energy still drifts after the burn-in, so it cannot be trusted. ' +
        'Raise "iterations". If the drift goes on, the potential is unbounded below.',
    );
  }
  const [early, late] = firstAndLastQuarter(steps.spread).map(mean);
  if (late > MOST_SPREADING * early) {
    warn(
      'The walkers keep spreading out. Unless the potential is periodic or lets them move freely as a whole, ' +
        'there is no bound state, or it needs more "iterations" to reach.',
    );
  }
  if (mean(steps.acceptance) < LEAST_ACCEPTANCE) {
    warn(
      `Only ${percent(mean(steps.acceptance))} of moves are accepted, so the time-step bias may be large. Lower "timeStep".`,
      { lasting: true },
    );
  }
  if (mean(steps.limited) > MOST_LIMITED) {
    warn(
      `The local energy had to be limited for ${percent(mean(steps.limited))} of the walkers, which biases the energy. ` +
        'Lower "timeStep", or improve the trial function. The potential may also be unbounded below.',
      { lasting: true },
    );
  }
}
