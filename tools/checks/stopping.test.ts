import { runExperiment } from '@ergode/runtime';
import { mean, rootMeanSquare } from 'simple-statistics';
import { expect, test } from 'vitest';
import { EXACT, molecule, pivotal, plugins } from '../../plugins/fri/test/run';

const water = { use: 'fri', operator: molecule('h2o-sto3g'), trial: { use: 'selected-ci', size: 10 }, iterations: 1e5 };
const fri = { method: { ...water, compressor: pivotal(30) }, seeds: 100, name: 'energy', exact: EXACT['h2o-sto3g'] };
const gamma = { use: 'model', parameters: { x: { lower: 0 } }, model: 'x ~ gamma(2, 1)' };
const chains = (sampler: unknown) => ({
  method: { use: 'mcmc', target: gamma, sampler, warmup: 150, draws: 1e5 },
  seeds: 400,
  name: 'mean.x',
  exact: 2,
});

// A loose target is met at once, so only the warnings hold the run. A tight one favours errors that are low by chance.
test.runIf(process.env.ERGODE_SLOW).each([
  ['fri, a loose target', fri, 1e-2],
  ['fri, a tight target', fri, 2.5e-5],
  ['rwm, a loose target', chains('rwm'), 1],
  ['nuts, a tight target', chains('nuts'), 0.025],
])('%s: runs that stop by their error miss the exact value by about that much', async (label, problem, target) => {
  const { method, seeds, name, exact } = problem;
  const misses = [];
  for (let seed = 1; seed <= seeds; seed++) {
    const { results, warnings } = await runExperiment(
      { seed, method, stop: { error: { [name]: target } } },
      { plugins },
    );
    const { value, error } = results[name] as { value: number; error: number };
    expect(error).toBeLessThanOrEqual(target);
    expect(warnings.join()).not.toMatch(/stopping rule/);
    misses.push((value - exact) / error);
  }
  const covered = misses.filter((miss) => Math.abs(miss) < 2).length;
  const [bias, spread] = [mean(misses), rootMeanSquare(misses)];
  console.log(
    `${label}: in errors, mean ${bias.toFixed(2)} and rms ${spread.toFixed(2)}; ${covered} of ${seeds} within two`,
  );
  // Each bound is three and a half standard errors from what a standard normal gives.
  const slack = 3.5 / Math.sqrt(seeds);
  expect(Math.abs(spread - 1)).toBeLessThan(slack * Math.SQRT1_2);
  expect(Math.abs(bias)).toBeLessThan(slack);
  expect(covered / seeds).toBeGreaterThan(0.954 - slack * Math.sqrt(0.954 * 0.046));
});
