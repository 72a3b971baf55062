import { newTally, recordMove } from '@ergode/chains';
import type { ElementaryUpdate, ExtendedState, PermutationMap, Random, Tally, Transition } from '@ergode/kernel';

/** An update of each of some coordinates in turn. */
export interface Sweep {
  readonly name: string;
  readonly coordinates: readonly number[];
  readonly warmup: number;
  /** Updates them all by inversion, with one uniform number each. Gives the mean probability of acceptance. */
  move(x: Float64Array, random: Random, tally: Tally): number;
  permutation(): PermutationMap;
}

export function sweepTransition({ name, coordinates, warmup, move, permutation }: Sweep): Transition<Tally> {
  return {
    names: [name],
    coordinates,
    init: newTally,
    step(chain, tally, random) {
      recordMove(chain, tally, warmup, move(chain.x, random, tally));
      chain.changes++;
    },
    tallies: (tally) => [tally],
    permutation,
  };
}

/** The map of reversible updates that need no shared numbers. Each is its own inverse. */
export function selfInverseMap(
  coordinates: readonly number[],
  apply: (state: ExtendedState, i: number) => number,
): PermutationMap {
  const updates = coordinates.map((i): ElementaryUpdate => {
    const update = (state: ExtendedState): number => apply(state, i);
    return { sampler: 0, forward: update, backward: update };
  });
  return { updates: () => updates };
}

export function moveTo(state: ExtendedState, i: number, value: number): void {
  if (state.x[i] !== value) state.logDensity = NaN;
  state.x[i] = value;
}
