import { permutationOf, withinOption } from '@ergode/chains';
import {
  defineMethod,
  distribution,
  type ExtendedState,
  InputError,
  type IntegerPermutationMap,
  type Method,
  type Results,
  RunError,
  slot,
  targetSampling,
  type Transition,
} from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import { z } from 'zod';
import { GivenDraws } from './given-draws';
import { checkRange, type Start, startOption, statesOf } from './start';
import { UpdateSequence } from './update-sequence';

/** A round trip that misses its start by more than this gets a warning. */
const ROUND_TRIP_TOLERANCE = 1e-6;

interface MapState {
  readonly finished: ExtendedState[];
  /** The largest distance from a start after going there and back. */
  roundTrip: number;
  /** Updates that met a density of NaN. */
  invalid: number;
}

function integerMapOf(transition: Transition): IntegerPermutationMap {
  if (transition.integerPermutation) return transition.integerPermutation();
  throw new InputError('This sampler has no integer map.', { hint: 'Use transition-matrix, or leave out integer.' });
}

/** Continuous Gibbs updates only exchange y and v, so a run of nothing else can do without both. */
function checkAuxiliaries({ y, v }: Start, updates: number, continuous: number): void {
  if (!y && !v && continuous === updates) return;
  const missing = !y ? 'y' : !v && continuous > 0 ? 'v' : undefined;
  if (!missing) return;
  throw new InputError(`This map needs start.${missing}.`, {
    option: 'start',
    hint: `Give ${missing} as a list with one number in [0, 1) for each state.`,
  });
}

function applied(sequence: UpdateSequence, start: ExtendedState, reverse: boolean): ExtendedState {
  const state = { ...start, x: start.x.slice() };
  if (reverse) for (let j = sequence.length - 1; j >= 0; j--) sequence.backward(state, j);
  else for (let j = 0; j < sequence.length; j++) sequence.forward(state, j);
  return state;
}

/** Relative in x where that is above 1. */
function distance(a: ExtendedState, b: ExtendedState): number {
  const inX = a.x.reduce((most, x, i) => Math.max(most, Math.abs(x - b.x[i]) / Math.max(1, Math.abs(x))), 0);
  return Math.max(inX, Math.abs(a.u - b.u), Math.abs(a.y - b.y), Math.abs(a.v - b.v));
}

export const permutationMap = defineMethod({
  name: 'permutation-map',
  summary: "Applies a sampler's invertible map, or its inverse, to given states",
  cite: [REFERENCES.neal2012],
  options: z.strictObject({
    target: slot('target', distribution).describe('The distribution that the map leaves invariant'),
    sampler: slot('sampler', targetSampling).describe('The updates'),
    start: startOption.describe('The states, as lists with one entry for each'),
    shifts: z
      .array(z.number())
      .describe('The shift of u after each elementary update, so as many as there are updates'),
    vShifts: z
      .array(z.number())
      .optional()
      .describe('The shift of v in each continuous Gibbs update. The default is 0'),
    offsets: z
      .array(z.union([z.number(), z.array(z.number())]))
      .optional()
      .describe('The offset of each random-walk update: a number, or a list for a joint update'),
    choices: z.array(z.number()).optional().describe('A number in [0, 1) for each choice that a mixture makes'),
    integer: z
      .boolean()
      .default(false)
      .describe('The target is uniform, and u and the shifts are whole numbers below denominator'),
    reverse: z.boolean().default(false).describe('Undo the same updates, last first'),
  }),
  adjustable: () => [],
  create(options, context): Method<MapState> {
    const { target, sampler, start, shifts, integer, reverse } = options;
    const map = withinOption('sampler', (): Omit<IntegerPermutationMap, 'modulus'> & { modulus?: number } => {
      const transition = sampler.bind(target, { warmup: 0, boundary: 'reject' });
      return integer ? integerMapOf(transition) : permutationOf(transition);
    });
    checkRange(shifts, 'shifts', map.modulus);
    checkRange(options.vShifts ?? [], 'vShifts');
    checkRange(options.choices ?? [], 'choices');
    const states = statesOf(start, target, map.modulus);
    const draws = new GivenDraws(options);
    const sequence = new UpdateSequence(map, draws, shifts, map.modulus);
    draws.checkCounts();
    if (!integer) checkAuxiliaries(start, shifts.length, draws.asked.vShifts);
    if (start.y && integer) context.warn('The integer map does not use start.y, which is returned as it was.');
    if (start.v && draws.asked.vShifts === 0)
      context.warn('These updates do not use start.v, which is returned as it was.');

    return {
      init: () => ({ finished: [], roundTrip: 0, invalid: 0 }),
      step(state) {
        const first = states[state.finished.length];
        sequence.invalid = 0;
        const last = applied(sequence, first, reverse);
        if (![...last.x, last.u, last.y, last.v].every(Number.isFinite)) {
          throw new RunError(`The map takes the state at x = ${first.x.join(', ')} to one that is not finite.`);
        }
        const back = applied(sequence, last, !reverse);
        const roundTrip = distance(first, start.y ? back : { ...back, y: 0, v: first.v });
        state.finished.push(last);
        state.roundTrip = Math.max(state.roundTrip, roundTrip);
        state.invalid += sequence.invalid;
        return { roundTrip };
      },
      progress: ({ finished }) => ({
        done: finished.length === states.length,
        step: finished.length,
        total: states.length,
      }),
      result({ finished, roundTrip, invalid }) {
        if (roundTrip > ROUND_TRIP_TOLERANCE) {
          context.warn(
            `Undoing the updates misses a starting state by ${roundTrip.toPrecision(2)}, so the final states depend on ` +
              'round-off. It grows with every update, and decides a state that lies on the edge of an interval.',
          );
        }
        if (invalid > 0) context.warn('The density was NaN at some proposals, which were rejected.');
        const table = 'states';
        const points = finished.map(({ x }, k) => (typeof start.x[k] === 'number' ? x[0] : [...x]));
        const results: Results = { x: { value: points, ...(points.some(Array.isArray) ? {} : { table }) } };
        for (const name of ['u', 'y', 'v'] as const) {
          if (start[name]) results[name] = { value: finished.map((state) => state[name]), table };
        }
        return results;
      },
    };
  },
});
