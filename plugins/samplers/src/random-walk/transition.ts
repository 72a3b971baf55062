import { newTally, recordMove } from '@ergode/chains';
import { type Chain, InputError, type PermutationMap, type Random, type Tally, type Transition } from '@ergode/kernel';
import { fillNormal } from '@ergode/numerics';
import type { Block } from '../parts/block';
import { metricOf, unitMetric } from '../parts/metric';
import { fixedTuning, type Tuning, WarmUp } from '../parts/warm-up';
import { RandomWalkMap } from './map';

/** Keeps the tuned factor finite on a flat density. */
const LARGEST_FACTOR = 1e12;
/** A folded step this many times the width of its box is as good as uniform, and a longer one only loses digits. */
const WIDEST_FOLD = 10;

export interface WalkState {
  readonly q: Float64Array;
  logDensity: number;
  /** The chain's `changes` when `q` was last right. */
  seen: number;
  /** The scales are the step size times the metric's factor. */
  readonly tuning: Tuning;
  readonly tally: Tally;
}

/** Where a straight path to `value` ends, if it bounces between the bounds. */
export function fold(value: number, lower: number, upper: number): number {
  if (value >= lower && value <= upper) return value;
  if (upper === Infinity) return 2 * lower - value;
  if (lower === -Infinity) return 2 * upper - value;
  const width = upper - lower;
  const phase = Math.abs(value - lower) % (2 * width);
  return lower + (phase > width ? 2 * width - phase : phase);
}

export class RandomWalk implements Transition<WalkState> {
  readonly names = ['rwm'];
  readonly coordinates: readonly number[];
  private readonly warmUp?: WarmUp;
  private readonly noise: Float64Array;
  private readonly saved: Float64Array;

  /** Each proposal moves `width` consecutive coordinates. Without `scales`, warm-up finds them. */
  constructor(
    private readonly block: Block,
    private readonly width: number,
    private readonly warmup: number,
    private readonly scales?: Float64Array,
  ) {
    this.coordinates = block.coordinates;
    if (!scales) this.warmUp = new WarmUp(warmup, width === 1 ? 0.44 : 0.234, 'diagonal');
    this.noise = new Float64Array(block.size);
    this.saved = new Float64Array(block.size);
  }

  /** The best factor on a normal density, once the scales are its standard deviations. */
  private readonly guessFactor = (): number => 2.38 / Math.sqrt(this.width);

  init(): WalkState {
    const { size } = this.block;
    const variances = this.scales?.map((scale) => scale * scale);
    const tuning = fixedTuning(1, variances ? metricOf(variances, size) : unitMetric(size));
    this.warmUp?.restart(tuning, this.guessFactor);
    return { q: new Float64Array(size), logDensity: NaN, seen: -1, tuning, tally: newTally() };
  }

  step(chain: Chain, state: WalkState, random: Random): void {
    const { block, width } = this;
    const { q, tuning } = state;
    block.hold(chain.x);
    if (state.seen !== chain.changes) {
      block.read(chain.x, q);
      state.logDensity = block.logDensity(q);
    }
    if (tuning.averaging) this.warmUp?.prepare(tuning, chain.iteration, this.guessFactor);

    fillNormal(this.noise, random);
    let moved = false;
    let acceptance = 0;
    for (let first = 0; first < block.size; first += width) {
      const logDensity = this.propose(q, tuning, first);
      if (Number.isNaN(logDensity) && chain.iteration >= this.warmup) state.tally.invalid++;
      const probability = Number.isFinite(logDensity) ? Math.min(1, Math.exp(logDensity - state.logDensity)) : 0;
      acceptance += (probability * width) / block.size;
      if (random.uniform() < probability) {
        state.logDensity = logDensity;
        moved = true;
      } else for (let i = first; i < first + width; i++) q[i] = this.saved[i];
    }
    state.seen = moved ? block.commit(q, chain) : chain.changes;
    recordMove(chain, state.tally, this.warmup, acceptance);
    this.warmUp?.learn(tuning, chain.iteration, q, acceptance, LARGEST_FACTOR);
  }

  tallies({ tally }: WalkState): Tally[] {
    return [tally];
  }

  permutation(): PermutationMap {
    if (!this.scales) {
      throw new InputError('On a shared stream rwm needs a scale, since all chains take the same offsets.', {
        option: 'scale',
      });
    }
    if (this.block.boundary === 'reflect') {
      throw new InputError('On a shared stream rwm cannot reflect, since the opposite offset does not undo a fold.', {
        option: 'boundary',
        hint: 'Use "boundary: reject".',
      });
    }
    return new RandomWalkMap(this.block, this.scales, this.width);
  }

  /** Moves `q` in place, and gives the log density there. */
  private propose(q: Float64Array, { stepSize, metric }: Tuning, first: number): number {
    const { block, noise, saved } = this;
    const folds = block.boundary === 'reflect';
    for (let i = first; i < first + this.width; i++) {
      saved[i] = q[i];
      const scale = stepSize * metric.factor[i];
      if (!folds) q[i] += scale * noise[i];
      else {
        const widest = WIDEST_FOLD * (block.upper[i] - block.lower[i]);
        q[i] = fold(q[i] + Math.min(scale, widest) * noise[i], block.lower[i], block.upper[i]);
      }
    }
    return block.isInside(q) ? block.logDensity(q) : -Infinity;
  }
}
