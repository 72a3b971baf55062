import { averagedStep, type DualAveraging, startAveraging, updateAveraging } from './dual-averaging';
import { type Metric, type MetricForm, metricOf } from './metric';
import { addDraw, type Moments, newMoments, shrunkCovariance } from './moments';

/** A step that a mixture picked fewer times than this carries its draws into the next window. */
const LEAST_WINDOW_DRAWS = 10;

/** One chain's step size and metric, and what warm-up has learnt towards them. */
export interface Tuning {
  stepSize: number;
  metric: Metric;
  /** Null once nothing adapts. */
  averaging: DualAveraging | null;
  moments: Moments | null;
  /** The windows that are over. */
  windows: number;
}

export function fixedTuning(stepSize: number, metric: Metric): Tuning {
  return { stepSize, metric, averaging: null, moments: null, windows: 0 };
}

/** The iteration at which the first of Stan's windows starts, then the end of each. */
export function windowEdges(iterations: number): number[] {
  if (iterations < 20) return [];
  if (iterations < 150) return [Math.floor(0.15 * iterations), iterations - Math.floor(0.1 * iterations)];
  const end = iterations - 50;
  const edges = [75];
  // A window is stretched to the end if the next, twice as long, would not fit.
  for (let at = 75, length = 25; at < end; length *= 2) edges.push((at = at + 3 * length > end ? end : at + length));
  return edges;
}

/** Tunes the step size throughout, and the metric in windows. It counts the run's iterations, not the sampler's. */
export class WarmUp {
  private readonly edges: readonly number[];

  /** Without a `form`, the metric stays as it is. */
  constructor(
    private readonly iterations: number,
    private readonly targetAcceptance: number,
    private readonly form?: MetricForm,
  ) {
    this.edges = form ? windowEdges(iterations) : [];
  }

  /** Starts the averaging, from the step size that `guess` finds for the present metric. */
  restart(tuning: Tuning, guess: () => number): void {
    tuning.stepSize = guess();
    tuning.averaging = startAveraging(tuning.stepSize);
  }

  /** Before a move: closes the windows that have ended, and then the warm-up. */
  prepare(tuning: Tuning, iteration: number, guess: () => number): void {
    for (; iteration >= (this.edges[tuning.windows + 1] ?? Infinity); tuning.windows++) {
      const { moments } = tuning;
      if (!moments || moments.count < LEAST_WINDOW_DRAWS) continue;
      const covariance = shrunkCovariance(moments);
      tuning.moments = null;
      if (covariance.every(Number.isFinite)) tuning.metric = metricOf(covariance, moments.mean.length);
      this.restart(tuning, guess);
    }
    if (iteration < this.iterations || !tuning.averaging) return;
    tuning.stepSize = averagedStep(tuning.averaging);
    tuning.averaging = tuning.moments = null;
  }

  /** After a move that ended at q. */
  learn(tuning: Tuning, iteration: number, q: Float64Array, acceptance: number, largestStep: number): void {
    if (!tuning.averaging) return;
    tuning.stepSize = updateAveraging(tuning.averaging, this.targetAcceptance - acceptance, largestStep);
    if (this.form && iteration >= this.edges[0] && tuning.windows + 1 < this.edges.length) {
      addDraw((tuning.moments ??= newMoments(q.length, this.form)), q);
    }
  }
}
