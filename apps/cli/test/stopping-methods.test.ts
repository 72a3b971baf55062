import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { resumeRun, runExperiment } from '@ergode/runtime';
import { expect, test } from 'vitest';
import { scratchFolders } from '../../../packages/runtime/test/workspace';
import { pivotal, plugins, symmetricRows } from '../../../plugins/fri/test/run';

const folderOf = scratchFolders();
const LIMIT = 20_000;

async function run(method: object, stop: object) {
  let steps = 0;
  const onEvent = (event: any) => void (steps = event.step ?? steps);
  const { results, warnings } = await runExperiment({ seed: 1, method, stop }, { plugins, onEvent });
  return { results: results as any, warnings: warnings.join('\n'), steps };
}

const matrix = { use: 'matrix', rows: symmetricRows([4, 5, 6, 7, 8, 9], 0.5) };
const small = { operator: matrix, trial: { use: 'selected-ci', size: 4 } };
const fri = { use: 'fri', ...small, which: 'lowest', compressor: pivotal(4), iterations: LIMIT };
const truncate = { use: 'truncate', keep: 4 };
const dmc = { use: 'dmc', variables: ['x'], potential: 'x^4', trial: 'exp(-x^2)', walkers: 30, iterations: LIMIT };
const model = (text: string, report?: string[]) => ({ use: 'model', parameters: { a: {} }, model: text, report });
const mcmc = { use: 'mcmc', target: model('a ~ normal(0, 1)'), chains: 2, warmup: 50, draws: LIMIT };
const withConstant = { ...mcmc, target: model('c = 0 * a; a ~ normal(0, 1)', ['c']) };
const ising = { ...mcmc, target: { use: 'ising', rows: 3, columns: 3, beta: 0.25 }, sampler: 'gibbs' };

test.each([
  ['fri', fri, 'eigenvalue', /^$/],
  ['a biased compressor', { ...fri, compressor: truncate }, 'eigenvalue', /is biased/],
  ['fciqmc', { use: 'fciqmc', ...small, walkers: 200, iterations: LIMIT }, 'eigenvalue', /^$/],
  ['subspace-iteration', { ...fri, use: 'subspace-iteration', states: 2, compressor: pivotal(5) }, 'eigenvalue', /^$/],
  ['dmc, with too long a step', { ...dmc, timeStep: 1.5 }, 'energy', /moves are accepted/],
  [
    'fri-solve',
    { use: 'fri-solve', operator: matrix, rhs: 'ones', compressor: pivotal(3), iterations: LIMIT },
    'solution',
    /^$/,
  ],
  [
    'importance-sampling, with a density that is NaN in places',
    { use: 'importance-sampling', target: model('target += log(a) - a^2'), proposal: 'normal', samples: 1e9 },
    'mean.a',
    /was NaN/,
  ],
  ['mcmc, with a constant', withConstant, 'mean.a', /constant/],
])('%s stops at a target error', async (_, method, name, warning) => {
  const { results, warnings, steps } = await run(method, { error: 0.03 });
  expect(Math.max(...[results[name].error].flat())).toBeLessThanOrEqual(0.03);
  expect(steps).toBeLessThan(LIMIT);
  expect(warnings).toMatch(warning);
});

test.each([
  ['no tail ESS', ising, 'ess.magnetization', /no tail ESS/],
  ['a constant', withConstant, 'ess.a', /constant/],
  ['coupled chains', { ...ising, streams: 'coupled' }, 'ess.magnetization', /end in the same draws/],
])('%s does not hold off a target ESS', async (_, method, name, warning) => {
  const { results, warnings, steps } = await run(method, { ess: 300 });
  expect(results[name].value).toBeGreaterThanOrEqual(300);
  expect(steps).toBeLessThan(LIMIT);
  expect(warnings).toMatch(warning);
});

test('a target that is met at once still waits for 200 autocorrelation times', async () => {
  const { results, steps } = await run(fri, { error: 1 });
  const span = (steps - results.burnIn.value) / results.autocorrelationTime.value;
  expect([span >= 200, span < 400]).toEqual([true, true]);
});

test('a given burn-in is waited for', async () => {
  const exact = {
    use: 'fri',
    operator: {
      use: 'matrix',
      rows: [
        [2, 1],
        [1, 3],
      ],
    },
    compressor: pivotal(2),
    iterations: LIMIT,
  };
  expect((await run(exact, { error: 1e-9 })).steps).toBeLessThan(200);
  // The checks nearest the burn-in fall at steps 605 and 757.
  expect((await run({ ...exact, burnIn: 600 }, { error: 1e-9 })).steps).toBe(757);
});

test('a ladder stops on its last rung, whose lasting warnings do not hold it', async () => {
  const { steps, warnings } = await run({ ...dmc, iterations: 2000, ladder: { timeStep: [2, 1.5] } }, { error: 1 });
  expect(warnings).toMatch(/At timeStep 1.5: Only \d+% of moves/);
  expect([steps > 2000, steps < 4000]).toEqual([true, true]);
});

test('a chain that has not moved does not meet a target with its error of 0', async () => {
  const stuck = { ...mcmc, sampler: { use: 'rwm', scale: 1e9 }, chains: 1, draws: 200 };
  expect(await run(stuck, { error: 1 })).toMatchObject({
    steps: 250,
    warnings: expect.stringMatching(/has not moved/),
  });
});

test('draws can be saved by a resumed run, which owns up to the columns that it lacks', async () => {
  const root = folderOf();
  const read = (name: string) => readFileSync(join(root, name), 'utf8');
  const output = (name: string, format = 'stan') => ({ file: join(root, name), format });
  const start = (out: string, changes: object) =>
    runExperiment({ seed: 1, method: { ...mcmc, draws: 30, ...changes } }, { plugins, out: join(root, out) });
  const resume = (out: string, to: object) =>
    resumeRun(join(root, out), { plugins, set: ['method.draws=30', `method.output=${JSON.stringify(to)}`] });

  const whole = await start('whole', { output: output('whole.csv') });
  await start('moved', { draws: 20, output: output('first.csv', 'table') });
  expect((await resume('moved', output('moved.csv'))).warnings).toEqual(whole.warnings);
  expect(read('moved-2.csv')).toBe(read('whole-2.csv'));

  await start('late', { draws: 20 });
  const late = await resume('late', output('late.csv'));
  expect(late.results).toEqual(whole.results);
  expect(late.warnings).toContainEqual(expect.stringMatching(/^20 of the 30 draws of each chain were made without/));
  let row = 0;
  const blanked = read('whole-2.csv').replace(/^-?\d(?:[^,\n]*,){7}/gm, (cells) =>
    row++ < 20 ? 'NaN,'.repeat(7) : cells,
  );
  expect(read('late-2.csv')).toBe(blanked);
  expect((await resume('late', output('table.csv', 'table'))).warnings).toEqual(whole.warnings);
  expect(read('table.csv')).not.toMatch(/NaN/);
});
