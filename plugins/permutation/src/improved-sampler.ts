import { totalSize } from '@ergode/chains';
import { type ExtendedState, type Random, RunError, type Target } from '@ergode/kernel';
import type { BoundProposal } from './proposal';
import type { UpdateSequence } from './update-sequence';

/** Draws from a proposal that a fixed sequence of M updates has widened. Neal (2012), section 6, steps 2-7. */
export class ImprovedSampler {
  /** Of the latest sample: its point, and the sum of the probabilities of acceptance on the way forward. */
  readonly x: Float64Array;
  acceptance = 0;
  private readonly ahead: ExtendedState;
  private readonly behind: ExtendedState;
  /** The point whose log(ρ / π) is `logRatio`. Most updates are rejections, which leave both as they are. */
  private readonly seen: Float64Array;
  private logRatio = 0;
  /** Σ ρ / π = sum · exp(largest). */
  private largest = 0;
  private sum = 0;

  constructor(
    private readonly target: Target,
    private readonly proposal: BoundProposal,
    readonly sequence: UpdateSequence | undefined,
  ) {
    const size = totalSize(target.parameters);
    const blank = (): ExtendedState => ({ x: new Float64Array(size), u: 0, y: 0, v: 0, logDensity: NaN });
    this.ahead = blank();
    this.behind = blank();
    this.x = this.ahead.x;
    this.seen = new Float64Array(size);
  }

  /** Enters the sequence at state k, and gives the log weight: -Infinity outside the support, or NaN if the density is. */
  draw(k: number, random: Random): number {
    const { ahead, behind, sequence, target, x } = this;
    this.proposal.draw(x, random);
    const logDensity = this.withinBounds(x) ? target.logDensity(x) : -Infinity;
    if (logDensity === Infinity) {
      throw new RunError(`The density is infinite at ${x.join(', ')}. ${target.explain?.(x) ?? ''}`.trim());
    }
    if (!(logDensity > -Infinity)) return logDensity;
    const first = this.proposal.logDensity(x) - logDensity;
    if (!sequence) return -first;

    behind.x.set(x);
    ahead.u = behind.u = random.uniform();
    ahead.y = behind.y = random.uniform();
    ahead.v = behind.v = random.uniform();
    ahead.logDensity = behind.logDensity = logDensity;
    this.largest = first;
    this.sum = 1;
    this.acceptance = 0;

    this.remember(x, first);
    for (let j = k - 1; j >= 0; j--) {
      sequence.backward(behind, j);
      this.add(behind);
    }
    this.remember(x, first);
    for (let j = k; j < sequence.length; j++) {
      this.acceptance += sequence.forward(ahead, j);
      this.add(ahead);
    }
    // The reciprocal of eq. 53.
    return -this.largest - Math.log(this.sum / (sequence.length + 1));
  }

  private withinBounds(x: Float64Array): boolean {
    const { space } = this.target;
    if (space.type !== 'real') return true;
    for (let i = 0; i < x.length; i++) if (!(x[i] > space.lower[i] && x[i] < space.upper[i])) return false;
    return true;
  }

  private remember(x: Float64Array, logRatio: number): void {
    for (let i = 0; i < x.length; i++) this.seen[i] = x[i];
    this.logRatio = logRatio;
  }

  private add(state: ExtendedState): void {
    const { x } = state;
    let same = 0;
    while (same < x.length && x[same] === this.seen[same]) same++;
    if (same < x.length) {
      if (Number.isNaN(state.logDensity)) state.logDensity = this.target.logDensity(x);
      this.remember(x, this.proposal.logDensity(x) - state.logDensity);
    }
    if (this.logRatio > this.largest) {
      this.sum *= Math.exp(this.largest - this.logRatio);
      this.largest = this.logRatio;
    }
    this.sum += Math.exp(this.logRatio - this.largest);
  }
}
