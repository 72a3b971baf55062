import type { Random } from '@ergode/kernel';
import type { Metric } from '../parts/metric';
import type { Integrator } from './integrator';
import { copyPhasePoint, energyOf, newPhasePoint, type PhasePoint } from './phase-point';
import { DIVERGENT_ERROR, newOutcome, type Outcome, type Trajectory } from './trajectory';

/** Keeps sums of weights finite. A chain in equilibrium never loses this much energy. */
const LARGEST_LOG_WEIGHT = 600;

/** A run of consecutive states. Joining two swaps their arrays, so that nothing is allocated. */
class Span {
  /** The velocities at its ends, in the order of integration, and the sum ρ of them all. */
  first: Float64Array;
  last: Float64Array;
  readonly sum: Float64Array;
  chosen: PhasePoint;
  /** Σ e^(H₀ − H). */
  weight = 0.5;

  constructor(size: number) {
    this.first = new Float64Array(size);
    this.last = new Float64Array(size);
    this.sum = new Float64Array(size);
    this.chosen = newPhasePoint(size);
  }

  startAt(point: PhasePoint, weight: number): void {
    const { first, last, sum } = this;
    const { w } = point;
    for (let i = 0; i < w.length; i++) first[i] = last[i] = sum[i] = w[i];
    copyPhasePoint(point, this.chosen);
    this.weight = weight;
  }

  reverse(): void {
    const { first } = this;
    this.first = this.last;
    this.last = first;
  }

  takeChoice(other: Span): void {
    const { chosen } = this;
    this.chosen = other.chosen;
    other.chosen = chosen;
  }

  /** Appends `next`. Gives false if the whole has turned, or either half with the nearest state of the other. */
  join(next: Span): boolean {
    const { first, last, sum } = this;
    let wholeStart = 0;
    let wholeEnd = 0;
    let earlyStart = 0;
    let earlyEnd = 0;
    let lateStart = 0;
    let lateEnd = 0;
    for (let i = 0; i < sum.length; i++) {
      const early = sum[i] + next.first[i];
      const late = last[i] + next.sum[i];
      const whole = (sum[i] += next.sum[i]);
      wholeStart += first[i] * whole;
      wholeEnd += next.last[i] * whole;
      earlyStart += first[i] * early;
      earlyEnd += next.first[i] * early;
      lateStart += last[i] * late;
      lateEnd += next.last[i] * late;
    }
    this.last = next.last;
    next.last = last;
    this.weight += next.weight;
    return wholeStart > 0 && wholeEnd > 0 && earlyStart > 0 && earlyEnd > 0 && lateStart > 0 && lateEnd > 0;
  }
}

/** The No-U-Turn rule of Hoffman and Gelman (2014), with Stan's multinomial choice and its two extra tests. */
export class NoUTurn implements Trajectory {
  private readonly whole: Span;
  /** At depth d, the later half of a subtree of depth d + 1. */
  private readonly halves: Span[];
  private readonly earliest: PhasePoint;
  private readonly latest: PhasePoint;
  private readonly outcome = newOutcome();
  private startEnergy = NaN;

  constructor(
    private readonly integrator: Integrator,
    private readonly maxDepth: number,
  ) {
    const { size } = integrator.block;
    this.whole = new Span(size);
    this.halves = Array.from({ length: maxDepth }, () => new Span(size));
    this.earliest = newPhasePoint(size);
    this.latest = newPhasePoint(size);
  }

  follow(point: PhasePoint, metric: Metric, h: number, random: Random): Outcome {
    const { whole, outcome } = this;
    this.startEnergy = energyOf(point);
    whole.startAt(point, 1);
    copyPhasePoint(point, this.earliest);
    copyPhasePoint(point, this.latest);
    outcome.acceptance = outcome.steps = outcome.depth = 0;
    outcome.moved = outcome.divergent = outcome.invalid = false;

    let growing = true;
    let forwards = true;
    while (growing && outcome.depth < this.maxDepth) {
      if (random.uint32() < 2 ** 31) {
        forwards = !forwards;
        whole.reverse();
      }
      const added = this.halves[outcome.depth];
      const tip = forwards ? this.latest : this.earliest;
      growing = this.grow(added, outcome.depth, tip, metric, forwards ? h : -h, random);
      if (!growing) break;
      outcome.depth++;
      if (added.weight >= whole.weight || random.uniform() * whole.weight < added.weight) {
        whole.takeChoice(added);
        outcome.moved = true;
      }
      growing = whole.join(added);
    }
    outcome.saturated = growing;
    outcome.acceptance /= outcome.steps;
    copyPhasePoint(whole.chosen, point);
    return outcome;
  }

  /** Takes 2^depth steps from `tip`. Gives false if they turn, diverge or leave the bounds. */
  private grow(span: Span, depth: number, tip: PhasePoint, metric: Metric, h: number, random: Random): boolean {
    if (depth === 0) return this.advance(span, tip, metric, h);
    const later = this.halves[depth - 1];
    if (!this.grow(span, depth - 1, tip, metric, h, random)) return false;
    if (!this.grow(later, depth - 1, tip, metric, h, random)) return false;
    if (random.uniform() * (span.weight + later.weight) < later.weight) span.takeChoice(later);
    return span.join(later);
  }

  private advance(span: Span, tip: PhasePoint, metric: Metric, h: number): boolean {
    const { outcome, integrator } = this;
    integrator.step(metric, tip, h);
    outcome.steps++;
    if (!integrator.block.isInside(tip.q)) return false;
    const error = energyOf(tip) - this.startEnergy;
    if (!(error <= DIVERGENT_ERROR && error > -Infinity)) {
      outcome.divergent = true;
      outcome.invalid = Number.isNaN(tip.logDensity);
      return false;
    }
    span.startAt(tip, Math.exp(Math.min(-error, LARGEST_LOG_WEIGHT)));
    outcome.acceptance += Math.min(1, span.weight);
    return true;
  }
}
