import { newChain, newTally, permutationOf, randomDraws, recordMove, rotate, withinOption } from '@ergode/chains';
import type { Chain, ExtendedState, PlainData, Random, Tally, Transition } from '@ergode/kernel';
import { RandomStream } from '@ergode/numerics';

/** A chain, with what its kind of stream needs to move it. */
export interface Walker {
  readonly chain: Chain;
}

/** The stream that all chains share. Every rank advances its own copy in the same way. */
export interface SharedStream {
  readonly random: Uint32Array;
  /** Elementary updates so far, which picks the fixed shift. */
  updates: number;
}

/** Where the chains get their random numbers. Neal (2012), section 5. */
export interface Streams<Own extends Walker = Walker> {
  start(x: Float64Array, random: Random): Own;
  /** Draws what the chains share in one iteration, and gives what moves each. */
  iteration(shared: SharedStream): { move(walker: Own): void };
  tallies(walker: Own): Tally[];
}

interface SampledWalker extends Walker {
  readonly sampler: PlainData;
  readonly random: Uint32Array;
}

export function independentStreams(transition: Transition): Streams<SampledWalker> {
  const iteration = {
    move: ({ chain, sampler, random }: SampledWalker): void =>
      transition.step(chain, sampler, new RandomStream(random)),
  };
  return {
    start(x, random) {
      const chain = newChain(x);
      return { chain, sampler: transition.init(chain, random), random: random.state };
    },
    iteration: () => iteration,
    tallies: ({ sampler }) => transition.tallies(sampler),
  };
}

/** Each iteration starts every chain on one new stream, so they stay in step however many numbers each takes. */
export function coupledStreams(transition: Transition): Streams<SampledWalker> {
  const independent = independentStreams(transition);
  return {
    ...independent,
    iteration(shared) {
      const source = new RandomStream(shared.random);
      const common = shared.random.map(() => source.uint32());
      return {
        move(walker) {
          walker.random.set(common);
          independent.iteration(shared).move(walker);
        },
      };
    },
  };
}

interface MappedWalker extends Walker {
  /** Its x is copied to `chain.x`, since stored state does not keep one array in two places. */
  readonly extended: ExtendedState;
  readonly tallies: Tally[];
}

export function permutationStreams(
  transition: Transition,
  warmup: number,
  fixedShifts?: readonly number[],
): Streams<MappedWalker> {
  const map = withinOption('sampler', () => permutationOf(transition));
  return {
    start: (x, random) => ({
      chain: newChain(x),
      extended: { x: x.slice(), u: random.uniform(), y: random.uniform(), v: random.uniform(), logDensity: NaN },
      tallies: transition.names.map(newTally),
    }),
    iteration(shared) {
      const random = new RandomStream(shared.random);
      const updates = [...map.updates(randomDraws(random))];
      const shifts = updates.map(() => fixedShifts?.[shared.updates++ % fixedShifts.length] ?? random.uniform());
      const move = ({ chain, extended, tallies }: MappedWalker): void => {
        for (let k = 0; k < updates.length; k++) {
          const acceptance = updates[k].forward(extended);
          extended.u = rotate(extended.u, shifts[k]);
          const tally = tallies[updates[k].sampler];
          if (Number.isNaN(acceptance) && chain.iteration >= warmup) tally.invalid++;
          recordMove(chain, tally, warmup, acceptance || 0);
        }
        chain.x.set(extended.x);
      };
      return { move };
    },
    tallies: ({ tallies }) => tallies,
  };
}
