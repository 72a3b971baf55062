import { deepStrictEqual, ok } from 'node:assert/strict';
import { elementNames, newChain, totalSize } from '@ergode/chains';
import type { ChainSampler, DiscreteSpace, Random, Target } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { Deviations } from './statistics';

const SAMPLES = 4000;
const ITERATIONS = 5;
const MOST_STATES = 1e5;

export type ExactDraw = (random: Random) => ArrayLike<number>;

/** The default target. It has a gradient, conditionals, a correlation and walls that matter. */
export const BOXED_NORMAL = {
  use: 'truncated-normal',
  mean: [0, 0],
  covariance: [
    [1, 0.6],
    [0.6, 1],
  ],
  lower: [-0.5, -3],
  upper: [2.5, 1.5],
};

/** By rejection. */
export function drawBoxedNormal(random: Random): number[] {
  for (;;) {
    const [a, b] = BOXED_NORMAL.lower.map((lower, i) => lower + (BOXED_NORMAL.upper[i] - lower) * random.uniform());
    if (random.uniform() < Math.exp(-(a * a - 1.2 * a * b + b * b) / 1.28)) return [a, b];
  }
}

/** Lists every state of a small discrete target. */
function byEnumeration(target: Target, { values }: DiscreteSpace): ExactDraw {
  const size = totalSize(target.parameters);
  ok(values.length ** size <= MOST_STATES, 'The target has too many states to list. Give "draw".');
  const stateAt = (index: number): Float64Array =>
    Float64Array.from({ length: size }, (_, i) => values[Math.floor(index / values.length ** i) % values.length]);
  const logs = Array.from({ length: values.length ** size }, (_, index) => target.logDensity(stateAt(index)));
  const top = logs.reduce((most, log) => Math.max(most, log));
  let total = 0;
  const ends = logs.map((log) => (total += Math.exp(log - top)));
  return (random) => {
    const position = random.uniform() * total;
    return stateAt(ends.findIndex((end) => end > position));
  };
}

/** Exact draws are moved a few times. No mean, square, product of neighbours or log density may then drift. */
export function expectSampler(sampler: ChainSampler, target: Target, given?: ExactDraw): void {
  const draw = given ?? (target.space.type === 'discrete' ? byEnumeration(target, target.space) : undefined);
  ok(draw, 'A real target of your own needs "draw", which gives exact samples of it.');
  const transition = sampler.bind(target, { warmup: 0 });
  const names = elementNames(target.parameters);
  const labels = ['the log density', ...names.flatMap((name, i) => [name, `${name}²`, `${name} ${names.at(i - 1)}`])];
  const featuresOf = (x: Float64Array): number[] => [
    target.logDensity(x),
    ...[...x].flatMap((value, i) => [value, value * value, value * (x.at(i - 1) ?? 0)]),
  ];

  function walk(random: Random): [Float64Array, Float64Array] {
    // Tuning may depend on where the chain began, so it is then put elsewhere, as another sampler might put it.
    const chain = newChain(Float64Array.from((draw as ExactDraw)(random)));
    const state = transition.init(chain, random);
    const start = Float64Array.from((draw as ExactDraw)(random));
    chain.x.set(start);
    for (chain.changes++; chain.iteration < ITERATIONS; chain.iteration++) {
      const [before, changes] = [chain.x.slice(), chain.changes];
      transition.step(chain, state, random);
      const moved = [...before.keys()].filter((i) => before[i] !== chain.x[i]);
      ok(moved.length === 0 || chain.changes > changes, 'It moved x without adding to "chain.changes".');
      ok(
        moved.every((i) => transition.coordinates.includes(i)),
        'It moved a coordinate that is not among its own.',
      );
    }
    ok(transition.tallies(state).length === transition.names.length, 'It must give one tally for each name.');
    return [start, chain.x];
  }

  const [first, second] = [0, 1].map(() => {
    const stream = deriveRandom(2, 'sampler');
    return Array.from({ length: 20 }, () => walk(stream));
  });
  deepStrictEqual(
    second,
    first,
    'One stream gave two chains. Keep all that changes in the state, and use only "random".',
  );

  const random = deriveRandom(1, 'sampler');
  const drifts = new Deviations(labels.length);
  let moves = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const [start, end] = walk(random);
    const { space } = target;
    ok(space.type !== 'real' || end.every((x, i) => x >= space.lower[i] && x <= space.upper[i]), 'It left the bounds.');
    const before = featuresOf(start);
    drifts.add(featuresOf(end).map((after, k) => after - before[k]));
    moves += Number(end.some((value, i) => value !== start[i]));
  }
  ok(moves > SAMPLES / 20, `Only ${moves} of ${SAMPLES} chains moved in ${ITERATIONS} iterations.`);
  drifts.expectZero((k, mean) => `It does not keep its target: the mean of ${labels[k]} drifts by ${mean}.`);
}
