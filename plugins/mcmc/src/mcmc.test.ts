import { validateExperiment } from '@ergode/runtime';
import { expect, test } from 'vitest';
import { scratchFolders } from '../../../packages/runtime/test/workspace';
import { expectRefusal, expectWithinErrors, plugins, runMethod } from '../../fri/test/run';

const folderOf = scratchFolders();

const model = (parameters: object, text: string) => ({ use: 'model', parameters, model: text });
const target = model({ mu: { size: 2 }, sigma: { lower: 0 } }, 'mu ~ normal(0, 1); sigma ~ exponential(1)');
const ising = { use: 'ising', rows: 3, columns: 3, beta: 0.3 };
const run = (options: object) => runMethod('mcmc', { target, warmup: 200, draws: 300, ...options });
const cycle = (...steps: unknown[]) => ({ sampler: { use: 'cycle', steps } });

test.each([
  [{ init: { sgima: 1 } }, 'init.sgima', /no parameter "sgima"/],
  [{ init: { sigma: 0 } }, 'init.sigma', /sigma = 0 is not strictly inside/],
  [{ init: { mu: [1, 2, 3] } }, 'init.mu', /a list of 2/],
  [{ init: [{}, {}] }, 'init', /2 starts for 4 chains/],
  [{ target: ising }, 'sampler', /"nuts" moves real parameters/],
  [{ sampler: { use: 'nuts', on: ['mu'] } }, 'sampler', /updates the parameter "sigma"/],
  [{ sampler: { use: 'mixture', weights: [1, 0], steps: [{ use: 'rwm', on: ['mu'] }, 'nuts'] } }, 'sampler', /"sigma"/],
  [{ sampler: { use: 'mixture', weights: [1], steps: ['rwm', 'nuts'] } }, 'sampler.weights', /1 weights for 2/],
  [cycle('nuts', { use: 'rwm', on: ['nu'] }), 'sampler.steps.1.on', /no parameter "nu"/],
  [
    cycle({ use: 'cycle', on: ['mu'], steps: [{ use: 'rwm', on: ['sigma'] }] }),
    'sampler.steps.0.steps.0.on',
    /holds fixed/,
  ],
  [{ sampler: { use: 'rwm', scale: [1, 2] } }, 'sampler.scale', /2 entries, but there are 3/],
  [
    cycle('rwm', {
      use: 'hmc',
      on: ['mu'],
      covariance: [
        [1, 2],
        [2, 1],
      ],
    }),
    'sampler.steps.1.covariance',
    /positive definite/,
  ],
  [
    cycle('rwm', {
      use: 'hmc',
      on: ['mu'],
      covariance: [
        [1, 0.5],
        [0, 1],
      ],
    }),
    'sampler.steps.1.covariance',
    /not symmetric/,
  ],
  [{ shifts: [0.3] }, 'shifts', /streams: permutation/],
  [{ streams: 'permutation' }, 'sampler', /"nuts" has no permutation map/],
  [{ streams: 'permutation', sampler: 'rwm' }, 'sampler.scale', /needs a scale/],
  [
    { streams: 'permutation', sampler: { use: 'rwm', scale: 1, boundary: 'reflect' } },
    'sampler.boundary',
    /cannot reflect/,
  ],
  [
    { target: model({ x: {} }, 'x ~ normal(0, 1)\ntarget += log(-1 - x^2)') },
    'target',
    /cannot start.*NaN.*log\(-1 - x\^2\)/s,
  ],
  [
    { target: model({ x: {} }, 'x ~ uniform(5, 6)'), init: { x: 1 } },
    'init',
    /given start.*infinite.*uniform\(5, 6\)/s,
  ],
])('refuses %j', (options, option, message) => expectRefusal('mcmc', { target, ...options }, option, message));

test.each([
  [{ sampler: { use: 'hmc', stepSize: 50 } }, /has not moved after warm-up in every chain/],
  [{ sampler: { use: 'hmc', stepSize: 50 } }, /1200 of 1200 transitions after warm-up were divergent/],
  [{ sampler: { use: 'nuts', stepSize: 0.01, maxDepth: 2 } }, /trees after warm-up hit maxDepth/],
  [{ target: model({ x: {} }, 'target += log(x) - x'), sampler: 'rwm' }, /density was NaN at \d+ proposals/],
  [
    { target: model({ x: {} }, 'target += log(x) - x'), sampler: { use: 'rwm', scale: 2 }, streams: 'permutation' },
    /was NaN/,
  ],
  [{ target: model({ v: {}, x: { size: 40 } }, 'v ~ normal(0, 3); x ~ normal(0, exp(v / 2))') }, /E-BFMI/],
  [{ sampler: { use: 'nuts', stepSize: 0.5, metric: 'dense' } }, /ignores "metric"/],
  [{ draws: 20 }, /ESS/],
])('warns with %j', async (options, message) => {
  expect((await run(options)).warnings).toContainEqual(expect.stringMatching(message));
});

test('a start under a huge bound either recovers or is warned of', async () => {
  const far = model({ x: { lower: 0, upper: 1e10 } }, 'x ~ normal(3, 0.1)');
  const { results, warnings } = await run({ target: far, warmup: 1000, draws: 1000 });
  if (warnings.length === 0) expectWithinErrors(results['mean.x'], 3, 0.01);
  else expect(warnings.join()).toMatch(/not moved|R-hat/);
});

test('init sets each chain, and a lone number fills a vector', async () => {
  const init = [
    { mu: 3, sigma: 1 },
    { mu: [5, 7], sigma: 2 },
  ];
  const { results } = await run({ chains: 2, init, warmup: 0, sampler: { use: 'rwm', scale: 1e-12 } });
  expect(results['mean.mu'].value).toEqual([expect.closeTo(4, 8), expect.closeTo(5, 8)]);
  expect(results['mean.sigma'].value).toBeCloseTo(1.5, 8);
});

test('gradients are counted with warm-up and thinning', async () => {
  const { results } = await run({ sampler: { use: 'hmc', stepSize: 0.05, leapfrogSteps: 3 }, thin: 2 });
  expect(results.gradientEvaluations.value).toBe(4 * (1 + 3 * (200 + 2 * 300)));
  expect(results.stepSize.value).toEqual([0.05, 0.05, 0.05, 0.05]);
});

test('a composition reports each of its samplers', async () => {
  const { results } = await run(
    cycle({ use: 'rwm', scale: 1e-6 }, { use: 'mixture', steps: ['nuts', { use: 'rwm', scale: 1e6 }] }),
  );
  expect(results.samplers.value).toEqual(['rwm', 'nuts', 'rwm']);
  expect(results.acceptance.value).toEqual([expect.closeTo(1, 4), expect.closeTo(0.9, 0.7), expect.closeTo(0, 4)]);
  expect(results.stepSize.value.map(([first]: unknown[]) => first)).toEqual([null, expect.any(Number), null]);
});

test('independent chains end apart, and coupled ones merge', async () => {
  const distinct = async (streams: string) => {
    const sampler = { use: 'hmc', stepSize: 0.1 };
    const options = { target: model({ x: {} }, 'x ~ normal(0, 1)'), sampler, streams };
    return (await run(options)).results.distinctChains.value;
  };
  expect([await distinct('independent'), await distinct('coupled')]).toEqual([4, 1]);
});

test('a fault in a model points at its own line of the experiment', async () => {
  const text = 'method:\n  use: mcmc\n  target:\n    use: model\n    parameters: { x: {} }\n    model: |\n';
  const folder = folderOf({ 'e.yaml': `${text}      # prior\n      x ~ normal(0, 1)\n      x ~ normal(m, 1)\n` });
  await expect(validateExperiment(`${folder}/e.yaml`, { plugins })).rejects.toMatchObject({
    message: expect.stringMatching(/"m".*column 12/),
    location: { line: 9 },
  });
});
