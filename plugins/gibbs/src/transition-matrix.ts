import { coordinatesOf, onOption, totalSize } from '@ergode/chains';
import {
  type ChainSampler,
  defineSampler,
  type ElementaryUpdate,
  type ExtendedState,
  InputError,
  type IntegerPermutationMap,
  type PermutationMap,
  type Target,
  targetSampling,
} from '@ergode/kernel';
import { z } from 'zod';
import { Intervals, stateOf } from './intervals';
import {
  denominatorOption,
  matchingSpace,
  matrixOption,
  stochasticRows,
  sumOf,
  TOLERANCE,
  unitIntervals,
} from './stochastic-matrix';
import { moveTo, sweepTransition } from './sweep';

function probabilitiesOf(target: Target, values: Float64Array): Float64Array {
  const logs = values.map((value) => target.logDensity(Float64Array.of(value)));
  const largest = logs.reduce((a, b) => Math.max(a, b));
  return unitIntervals(logs.map((log) => Math.exp(log - largest))).widths;
}

/** For each state, the flow π(x) T(x, state) into it from each x. Normalised, that is its row of the reversed chain. */
function inflowsOf(chain: readonly Intervals[], probabilities: Float64Array): Float64Array[] {
  return chain.map((_, state) => probabilities.map((probability, from) => probability * chain[from].widths[state]));
}

function checkInvariance(inflows: readonly Float64Array[], probabilities: Float64Array): void {
  probabilities.forEach((before, state) => {
    const after = sumOf(inflows[state]);
    if (Math.abs(after - before) <= 2 * TOLERANCE * before) return;
    const [from, to] = [before, after].map((probability) => Number(probability.toPrecision(10)));
    throw new InputError(
      `The matrix does not leave the target invariant: one step takes the probability of state ${state} from ${from} to ${to}.`,
      { option: 'matrix', hint: 'metropolis-hastings takes any matrix as its proposal, and corrects it.' },
    );
  });
}

/** Writes u, and y if there is one, for a move from `from` to `to` that was chosen from `out` and is undone by `back`. */
type Carry = (state: ExtendedState, from: number, to: number, out: Intervals, back: Intervals) => void;

/** Neal (2012), eqs. 23 and 24. */
const carryFraction: Carry = (state, from, to, out, back) => {
  const { u, y } = state;
  state.y = out.fractionAt(to, u);
  state.u = back.pointAt(from, y);
};

/** Eq. 3. */
const carryInteger: Carry = (state, from, to, out, back) => {
  state.u += back.start(from) - out.start(to);
};

/** The inverse is the same map with the chain and its reverse exchanged: eqs. 55, 56 and 61-63. */
function mapOf(values: Float64Array, chain: Intervals[], reversed: Intervals[], carry: Carry): PermutationMap {
  const along = (out: Intervals[], back: Intervals[]) => (state: ExtendedState) => {
    const from = stateOf(values, state.x[0]);
    const to = out[from].stateAt(state.u);
    carry(state, from, to, out[from], back[to]);
    moveTo(state, 0, values[to]);
    return 1;
  };
  const updates: ElementaryUpdate[] = [
    { sampler: 0, forward: along(chain, reversed), backward: along(reversed, chain) },
  ];
  return { updates: () => updates };
}

function integerMap(
  values: Float64Array,
  probabilities: Float64Array,
  rows: Float64Array[],
  modulus: number,
): IntegerPermutationMap {
  if (probabilities.some((probability) => probability !== probabilities[0])) {
    throw new InputError('The integer map needs a uniform target.', {
      hint: 'Make the weights equal, or leave out integer.',
    });
  }
  // Within this size, the checks of the sums are exact.
  if (!Number.isInteger(modulus) || modulus > 0.1 / TOLERANCE) {
    throw new InputError(`The integer map needs a whole denominator of at most 1e8, but it is ${modulus}.`, {
      option: 'denominator',
    });
  }
  if (!rows.every((row) => row.every(Number.isInteger))) {
    throw new InputError('The integer map needs whole numbers in the matrix.', {
      option: 'matrix',
      hint: 'Write each probability as a multiple of 1 / denominator.',
    });
  }
  const chain = rows.map((row) => new Intervals(row));
  const reversed = rows.map((row, state) => new Intervals(row.map((_, from) => rows[from][state])));
  return { modulus, ...mapOf(values, chain, reversed, carryInteger) };
}

export const transitionMatrix = defineSampler({
  name: 'transition-matrix',
  summary: 'A finite Markov chain, reversible or not, given as its matrix',
  provides: [targetSampling],
  options: z.strictObject({
    matrix: matrixOption.describe('Row i holds the probabilities of the moves from state i'),
    denominator: denominatorOption,
    on: onOption,
  }),
  create({ matrix, denominator, on }): ChainSampler {
    const rows = stochasticRows(matrix, denominator, 'matrix');
    const chain = rows.map(unitIntervals);
    return {
      bind(target, settings) {
        const size = totalSize(target.parameters);
        if (target.space.type === 'discrete' && size !== 1) {
          throw new InputError(`A transition matrix needs a target with one coordinate, but this one has ${size}.`, {
            hint: 'gibbs and metropolis-hastings update one coordinate after another.',
          });
        }
        const { values } = matchingSpace(target, rows.length, 'matrix');
        const probabilities = probabilitiesOf(target, values);
        const inflows = inflowsOf(chain, probabilities);
        checkInvariance(inflows, probabilities);
        const transition = sweepTransition({
          name: 'transition-matrix',
          coordinates: coordinatesOf(target, on ?? settings.on),
          warmup: settings.warmup,
          move(x, random) {
            x[0] = values[chain[stateOf(values, x[0])].stateAt(random.uniform())];
            return 1;
          },
          permutation: () => mapOf(values, chain, inflows.map(unitIntervals), carryFraction),
        });
        return { ...transition, integerPermutation: () => integerMap(values, probabilities, rows, denominator) };
      },
    };
  },
});
