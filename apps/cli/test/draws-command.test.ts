import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../plugins/diagnose/test/runs';
import { runBuilt } from './built-command';

function run(folder: string, output: object, threads: number) {
  const target = { use: 'truncated-normal', mean: [0, 1, 2, 3, 4], covariance: 1 };
  const method = { use: 'mcmc', target, sampler: 'rwm', chains: 2, warmup: 50, draws: 6001, output };
  writeFileSync(join(folder, 'e.json'), JSON.stringify({ seed: 1, method }));
  return runBuilt(join(folder, 'e.json'), '--threads', `${threads}`);
}

test('summaries and saved draws are the same on one thread and on more threads than chains', () => {
  const [one, three] = [1, 3].map((threads) => {
    const folder = temporaryFolder();
    const { results, warnings } = JSON.parse(run(folder, { file: 'fit.csv' }, threads).stdout);
    return { results, warnings, files: [1, 2].map((chain) => readFileSync(join(folder, `fit-${chain}.csv`), 'utf8')) };
  });
  expect(three).toEqual(one);
});

test('draws that cannot be saved cost neither the summary nor a thread', () => {
  const { status, stdout, stderr } = run(temporaryFolder(), { file: 'e.json/fit.csv', format: 'table' }, 2);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/could not be written/)]);
  expect(JSON.parse(stdout).results['mean.x'].value).toHaveLength(5);
});
