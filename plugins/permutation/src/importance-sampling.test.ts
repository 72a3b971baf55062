import { fileURLToPath } from 'node:url';
import { deriveRandom } from '@ergode/numerics';
import { testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runBuilt } from '../../../apps/cli/test/built-command';
import { expectRefusal, expectWithinErrors, runMethod } from '../../fri/test/run';
import { rwm } from '../../samplers/src/random-walk/rwm';
import { truncatedNormal } from '../../targets/src/truncated-normal';
import { lattice } from '../test/targets';
import { importanceSampling } from './importance-sampling';
import { keepLargest, paretoShape, tailLength } from './pareto-tail';
import { normalProposal } from './proposal';
import { effectiveSize, emptySums, logMeanWeight, mergeSums, setSample, weightedMean } from './weighted-sums';

const run = (options: object) => runMethod('importance-sampling', options);
const walk = { use: 'rwm', scale: 1.5 };

/** Its mass is ¼ + arcsin(ρ) / 2π = ⅓, and each mean is (1 + ρ) / (2 √(2π)) over that. */
const quadrant = {
  use: 'truncated-normal',
  mean: [0, 0],
  covariance: [
    [1, 0.5],
    [0.5, 1],
  ],
  lower: [0, 0],
};
const QUADRANT_MEAN = 4.5 / (2 * Math.sqrt(2 * Math.PI));
const narrow = { target: quadrant, proposal: { use: 'normal', mean: [0.4, 0.4], sd: 0.3 }, samples: 4000 };

test.each([
  ['plain sampling', { proposal: { use: 'normal', sd: [1.5, 2] } }],
  ['a random walk', { sampler: walk, transitions: 200 }],
  ['strata that do not divide the samples', { sampler: walk, transitions: 200, stratified: true }],
  [
    'a walk on the transformed scale',
    { sampler: { ...walk, boundary: 'transform', update: 'each' }, transitions: 200 },
  ],
  ['a mixture with Gibbs updates', { sampler: { use: 'mixture', steps: ['gibbs', walk] }, transitions: 200 }],
])('%s gives the mean and the mass of a quadrant, though some points miss it', async (_, options) => {
  const { results, warnings } = await run({ ...narrow, ...options });
  expectWithinErrors(results['mean.x'], [QUADRANT_MEAN, QUADRANT_MEAN], 0.03);
  expectWithinErrors(results.logNormalizer, Math.log(1 / 3), 0.04);
  expect(warnings).toEqual([]);
});

test('warns of the narrow proposal without transitions', async () => {
  expect((await run(narrow)).warnings).toEqual([expect.stringMatching(/few weights dominate/)]);
});

test('a proposal that is the target gives equal weights', async () => {
  const target = { use: 'truncated-normal', mean: [3], covariance: 4 };
  const { results, warnings } = await run({
    target,
    proposal: { use: 'normal', mean: [3], sd: 2 },
    sampler: walk,
    transitions: 5,
  });
  expect(results.ess.value).toBeCloseTo(2000, 8);
  expect(results.logNormalizer.value).toBeCloseTo(0, 12);
  expect(warnings).toEqual([]);
});

test('fails if no point has weight', async () => {
  await expect(run({ ...narrow, proposal: { use: 'normal', mean: -50 } })).rejects.toThrow(/None of the 4000/);
});

test.each([
  [{ transitions: 5 }, 'transitions', /need a sampler/],
  [{ sampler: 'rwm' }, 'sampler.scale', /scale/],
  [{ sampler: 'nuts' }, 'sampler', /no permutation map/],
  [{ sampler: { ...walk, boundary: 'reflect' } }, 'sampler.boundary', /reflect/],
  [{ proposal: { use: 'normal', mean: [0] } }, 'proposal.mean', /2 coordinates/],
  [{ target: lattice }, 'proposal', /continuous target/],
])('refuses %j', (change, option, message) =>
  expectRefusal('importance-sampling', { ...narrow, ...change }, option, message),
);

describe('stepped by hand', () => {
  const create = (component: any, options: object) => component.create(component.options.parse(options), testContext());
  const normal = create(truncatedNormal, { mean: [0], covariance: 1 });
  const methodOn = (target: any, context = testContext()): any =>
    importanceSampling.create(
      {
        target,
        proposal: create(normalProposal, {}),
        sampler: create(rwm, { scale: 1 }),
        transitions: 60,
        samples: 3000,
        stratified: false,
      },
      context,
    );
  function finish(method: any, state = method.init()) {
    while (!method.progress(state).done) method.step(state);
    return method.result(state);
  }

  test('a copy of its state carries on to the same bits', () => {
    const method = methodOn(normal);
    const state = method.init();
    method.step(state);
    expect(method.progress(state)).toEqual({ done: false, step: 1, total: 6 });
    expect(finish(methodOn(normal), structuredClone(state))).toEqual(finish(method, state));
  });

  test('a density of NaN counts as 0, with warnings', () => {
    const context = testContext();
    const results = finish(
      methodOn({ ...normal, logDensity: (x: any) => (x[0] < 0 ? NaN : normal.logDensity(x)) }, context),
    );
    expectWithinErrors(results.logNormalizer, Math.log(0.5), 0.03);
    expect(results.acceptance.value).toBeGreaterThan(0);
    expect(context.warnings).toEqual([
      expect.stringMatching(/NaN at \d+ of 3000/),
      expect.stringMatching(/NaN in \d+ transitions/),
    ]);
  });
});

test('1 and 3 threads give the same bits', () => {
  const file = fileURLToPath(new URL('../../../apps/examples/importance-sampling.yaml', import.meta.url));
  const [one, three] = [1, 3].map((threads) => {
    const { status, stdout, stderr } = runBuilt(file, '--threads', `${threads}`, '--set', 'method.samples=1001');
    expect(status, stderr).toBe(0);
    const { results, warnings, usage } = JSON.parse(stdout);
    expect(usage.threads).toBe(threads);
    return { results, warnings };
  });
  expect(three).toEqual(one);
});

test('merged sums give the formulas of appendix G, whatever the scale of the weights and the offset of the values', () => {
  const sample = fc.tuple(fc.integer({ min: -30, max: 30 }), fc.integer({ min: -100, max: 100 }));
  fc.assert(
    fc.property(fc.array(fc.array(sample), { minLength: 1 }), sample, (groups, extra) => {
      const total = emptySums(1);
      for (const group of [...groups, [extra]]) {
        const part = emptySums(1);
        for (const [log, a] of group)
          mergeSums(part, setSample(emptySums(1), log / 4 - 5000, Float64Array.of(a + 1e8)));
        mergeSums(total, part);
      }
      const all = [...groups.flat(), extra];
      const sum = (term: (w: number, a: number) => number) =>
        all.reduce((s, [log, a]) => s + term(Math.exp(log / 4), a), 0);
      const [weight, count] = [sum((w) => w), all.length + 1];
      const mean = sum((w, a) => w * a) / weight;
      expect(weightedMean(total, 0).value - 1e8).toBeCloseTo(mean, 5);
      expect(weightedMean(total, 0).error).toBeCloseTo(Math.sqrt(sum((w, a) => (w * (a - mean)) ** 2)) / weight, 5);
      expect(effectiveSize(total)).toBeCloseTo(weight ** 2 / sum((w) => w * w), 8);
      const variance = (sum((w) => w * w) - weight ** 2 / count) / (count - 1);
      expect(logMeanWeight(total, count)).toEqual({
        value: expect.closeTo(Math.log(weight / count) - 5000, 8),
        error: expect.closeTo(Math.sqrt(variance * count) / weight, 8),
      });
    }),
  );
});

test.each([-0.5, 0.3, 0.7, 1.5])('finds the shape %d of a Pareto tail', (shape) => {
  const random = deriveRandom(1, 'pareto');
  let tail: Float64Array = new Float64Array(0);
  for (let batch = 0; batch < 20; batch++) {
    const logWeights = new Float64Array(5000).map(() => Math.log((random.uniform() ** -shape - 1) / shape));
    tail = keepLargest(tail, logWeights, tailLength(1e5));
  }
  // The standard error of a fitted shape is about (1 + k) / √n.
  expect(Math.abs(paretoShape(tail)! - shape)).toBeLessThan((4 * (1 + shape)) / Math.sqrt(tail.length));
});
