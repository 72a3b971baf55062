import { clampFraction } from '@ergode/chains';
import type { ElementaryUpdate, ExtendedState, PermutationMap, SharedDraws } from '@ergode/kernel';
import type { Block } from '../parts/block';

/** The random walk as a map that is its own inverse. Neal (2012), eqs. 35 and 36. */
export class RandomWalkMap implements PermutationMap {
  private readonly q: Float64Array;
  private readonly proposal: Float64Array;

  /** Each update moves `width` consecutive coordinates. */
  constructor(
    private readonly block: Block,
    private readonly scales: Float64Array,
    private readonly width: number,
  ) {
    this.q = new Float64Array(block.size);
    this.proposal = new Float64Array(block.space.lower.length);
  }

  *updates(shared: SharedDraws): Iterable<ElementaryUpdate> {
    for (let first = 0; first < this.block.size; first += this.width) {
      const offset = shared.offset(this.scales.subarray(first, first + this.width));
      const apply = (state: ExtendedState): number => this.apply(state, first, offset);
      yield { sampler: 0, forward: apply, backward: apply };
    }
  }

  private apply(state: ExtendedState, first: number, offset: Float64Array): number {
    const { block, q, proposal } = this;
    const { x, u } = state;
    if (Number.isNaN(state.logDensity)) state.logDensity = block.target.logDensity(x);
    proposal.set(x);
    block.read(x, q);
    const oldJacobian = block.write(q, proposal);
    const sign = u < 0.5 ? 1 : -1;
    for (let i = 0; i < offset.length; i++) q[first + i] += sign * offset[i];
    const newJacobian = block.write(q, proposal);
    if (newJacobian === -Infinity || !block.isInside(q)) return 0;
    const logDensity = block.target.logDensity(proposal);
    if (!Number.isFinite(logDensity)) return Number.isNaN(logDensity) ? NaN : 0;

    const ratio = Math.exp(logDensity + newJacobian - state.logDensity - oldJacobian);
    const acceptance = Math.min(1, ratio);
    const test = sign > 0 ? 2 * u : 2 * u - 1;
    if (test < acceptance) {
      x.set(proposal);
      state.logDensity = logDensity;
      state.u = clampFraction((sign > 0 ? 0.5 : 0) + (state.y * Math.min(1, 1 / ratio)) / 2);
      state.y = clampFraction(test / acceptance);
    }
    return acceptance;
  }
}
