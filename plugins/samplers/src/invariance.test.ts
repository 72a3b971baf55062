// Exact draws are moved a few times. If the law is invariant, no function of them changes in the mean.
import { newChain, randomDraws, rotate } from '@ergode/chains';
import type { Random } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { describe, expect, test } from 'vitest';
import { bent, drawBent, samplerOf } from '../test/bind';

const SAMPLES = 5000;
const ITERATIONS = 6;

const features = ([a, b, c, d]: Float64Array) => [a, b, c, d, a * a, b * b, c * c, d * d, a * b, b * d, a * a * c];

/** The largest change in the mean of a feature, in standard errors, and the least mean squared jump. */
function drift(move: (x: Float64Array, random: Random) => void) {
  const random = deriveRandom(5, 'invariance');
  const sums = new Float64Array(11);
  const squares = new Float64Array(11);
  for (let sample = 0; sample < SAMPLES; sample++) {
    const x = drawBent(random);
    const before = features(x);
    move(x, random);
    features(x).forEach((after, k) => {
      sums[k] += after - before[k];
      squares[k] += (after - before[k]) ** 2;
    });
  }
  return {
    sigmas: Math.max(...sums.map((sum, k) => Math.abs(sum) / Math.sqrt(squares[k]))),
    jump: Math.min(...squares.subarray(0, 4)) / SAMPLES,
  };
}

function driftOf(spec: object, target = bent) {
  const transition = samplerOf(spec).bind(target, { warmup: 0 });
  return drift((x, random) => {
    const chain = newChain(x);
    const state = transition.init(chain, random);
    for (; chain.iteration < ITERATIONS; chain.iteration++) transition.step(chain, state, random);
  });
}

function expectInvariant({ sigmas, jump }: { sigmas: number; jump: number }) {
  expect(sigmas).toBeLessThan(4);
  expect(jump).toBeGreaterThan(0.03);
}

const dense = [
  [0.6, 0.3, 0, 0.1],
  [0.3, 1, 0.2, 0.4],
  [0, 0.2, 0.8, 0],
  [0.1, 0.4, 0, 1.2],
];

describe.each(['transform', 'reject', 'reflect'])('with the boundary %s', (boundary) => {
  test.each([
    { use: 'nuts', stepSize: 0.7 },
    { use: 'nuts', stepSize: 0.6, covariance: dense, maxDepth: 2 },
    { use: 'hmc', stepSize: 0.5, leapfrogSteps: 2, jitter: 0.3, covariance: [0.5, 1, 1, 2] },
    { use: 'horowitz', stepSize: 0.7, refresh: 0.3, covariance: dense },
    { use: 'sol-hmc', stepSize: 0.8, center: [1.5, 0, -1, 0.5] },
    { use: 'sol-hmc', stepSize: 0.9, covariance: dense },
    { use: 'rwm', scale: 0.8 },
    { use: 'rwm', scale: [3, 1, 2, 1], update: 'each' },
  ])('%j leaves the target invariant', (spec) => expectInvariant(driftOf({ ...spec, boundary })));
});

test('so does a nested composition over overlapping blocks', () => {
  const steps = [
    { use: 'horowitz', on: ['b', 'a'], stepSize: 0.5, boundary: 'reflect' },
    {
      use: 'cycle',
      on: ['c', 'a'],
      steps: [
        { use: 'rwm', scale: 1 },
        { use: 'sol-hmc', on: ['c'], stepSize: 1 },
      ],
    },
  ];
  const outer = [
    { use: 'mixture', weights: [1, 2], steps },
    { use: 'nuts', on: ['d', 'b'], stepSize: 0.6 },
  ];
  expectInvariant(driftOf({ use: 'cycle', steps: outer }));
});

test('the test sees a density that is wrong by a power of 1.2', () => {
  const wrong = { ...bent, logDensity: (x: Float64Array) => 1.2 * bent.logDensity(x) };
  expect(driftOf({ use: 'rwm', scale: 1.5, update: 'each' }, wrong).sigmas).toBeGreaterThan(6);
});

const walks = [
  { use: 'rwm', scale: 0.8, boundary: 'reject' },
  { use: 'rwm', scale: 1.5, update: 'each' },
];

describe.each([...walks, { use: 'cycle', steps: walks }, { use: 'mixture', steps: walks }])('the map of %j', (spec) => {
  const map = samplerOf(spec).bind(bent, { warmup: 0 }).permutation();
  const extend = (x: Float64Array, random: Random) => ({
    x,
    u: random.uniform(),
    y: random.uniform(),
    v: 0,
    logDensity: NaN,
  });
  const updatesOf = (random: Random) =>
    Array.from({ length: ITERATIONS }, () => [...map.updates(randomDraws(random))]).flat();
  function forwards(state: any, updates: any[]) {
    for (const update of updates) {
      update.forward(state);
      state.u = rotate(state.u, 0.37);
    }
  }

  test('leaves the target invariant', () => {
    expectInvariant(drift((x, random) => forwards(extend(x, random), updatesOf(random))));
  });

  test('is undone by its inverse', () => {
    const random = deriveRandom(2, 'inverse');
    for (let sample = 0; sample < 100; sample++) {
      const state = extend(drawBent(random), random);
      const start = [...state.x, state.u, state.y];
      const updates = updatesOf(random);
      forwards(state, updates);
      for (const update of updates.toReversed()) {
        state.u = rotate(state.u, -0.37);
        update.backward(state);
      }
      expect([...state.x, state.u, state.y]).toEqual(start.map((value) => expect.closeTo(value, 6)));
    }
  });
});
