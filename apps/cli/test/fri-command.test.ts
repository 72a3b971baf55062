import { join } from 'node:path';
import { expect, test } from 'vitest';
import { casesFolder, runBuilt } from './built-command';

const run = (name: string, threads: number, settings: string[]) =>
  runBuilt(
    join(casesFolder, 'projector', `${name}.yaml`),
    ...['--threads', `${threads}`],
    ...settings.flatMap((setting) => ['--set', `method.${setting}`]),
  );

const brief = ['iterations=16', 'trial={use: selected-ci, size: 200}'];

test.each([
  ['whole columns', 'fri-water', brief],
  ['sampled columns', 'fri-water-matrix-compression', brief],
  ['fewer shards than threads', 'fri-network-multinomial', ['iterations=40']],
  [
    'several states of one spin',
    'subspace-water',
    [...brief, 'totalSpin=0', 'matrixCompressor={use: pivotal, keep: 9000}'],
  ],
  ['a ladder of walkers', 'fciqmc-water', [...brief, 'ladder={walkers: [5000, 20000]}']],
  ['a linear system', 'solve-drift', ['iterations=200', 'compressor.keep=30']],
  ['an exponential', 'exponential-heisenberg', ['replicas=2', 'keepFull=true']],
])('1, 2 and 3 threads give the same bits with %s', (_, name, settings) => {
  const [first, ...others] = [1, 2, 3].map((threads) => {
    const { status, stdout, stderr } = run(name, threads, settings);
    expect(status, stderr).toBe(0);
    const { results, warnings, usage } = JSON.parse(stdout);
    expect(usage.threads).toBe(threads);
    return { results, warnings };
  });
  const [{ error }] = Object.values<any>(first.results);
  expect(Math.max(...[error].flat(2))).toBeGreaterThan(0);
  expect(others).toEqual([first, first]);
});

test.each([
  ['a run that cannot fit', 1, 'iterations=1000000000000', /needs about .* of memory/],
  ['options that clash', 2, 'burnIn=400', /burn-in of 400/],
  ['a start that cannot be stored', 2, 'start=ones', /cannot start from "ones"/],
])('%s: exit status 2', (_, threads, setting, message) => {
  const { status, stdout, stderr } = run('fri-water', threads, [setting]);
  expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect(stderr).not.toMatch(/^\s+at /m);
});
