import { rotate } from '@ergode/chains';
import type { ElementaryUpdate, ExtendedState, PermutationMap, SharedDraws } from '@ergode/kernel';

/** A fixed run of elementary updates, each followed by its shift of u. It goes on from one iteration to the next. */
export class UpdateSequence {
  /** Counts the forward updates that rejected a proposal because its density was NaN. */
  invalid = 0;
  private readonly updates: ElementaryUpdate[] = [];

  /** With a `modulus`, u and the shifts are whole numbers below it. */
  constructor(
    map: PermutationMap,
    shared: SharedDraws,
    private readonly shifts: ArrayLike<number>,
    private readonly modulus?: number,
  ) {
    while (this.updates.length < shifts.length) {
      const before = this.updates.length;
      for (const update of map.updates(shared)) if (this.updates.push(update) === shifts.length) break;
      if (this.updates.length === before) throw new Error('An iteration of the permutation map has no updates.');
    }
  }

  get length(): number {
    return this.updates.length;
  }

  /** From state j to state j + 1. Gives the probability of acceptance. */
  forward(state: ExtendedState, j: number): number {
    const acceptance = this.updates[j].forward(state);
    state.u = this.shifted(state.u, this.shifts[j]);
    if (!Number.isNaN(acceptance)) return acceptance;
    this.invalid++;
    return 0;
  }

  /** From state j + 1 to state j. */
  backward(state: ExtendedState, j: number): void {
    state.u = this.shifted(state.u, -this.shifts[j]);
    this.updates[j].backward(state);
  }

  private shifted(u: number, shift: number): number {
    return this.modulus === undefined ? rotate(u, shift) : (u + shift + this.modulus) % this.modulus;
  }
}
