import { InputError, RunError } from '@ergode/kernel';
import { beforeAll, expect, it } from 'vitest';
import { builtInPlugins as plugins } from '../../test/toys';
import { bundleWithToys, scratchFolders } from '../../test/workspace';
import { runExperiment } from '../index';

const folderOf = scratchFolders();
let worker: string;
beforeAll(async () => {
  ({ worker } = await bundleWithToys(folderOf()));
});

const run = (method: unknown, threads: number) => runExperiment({ seed: 5, method }, { plugins, worker, threads });

it('gives the same bits on any number of threads', async () => {
  const method = { use: 'average', operator: 'constant', iterations: 2000 };
  const [one, two, three] = [await run(method, 1), await run(method, 2), await run(method, 3)];
  expect([two.results, three.results]).toEqual([one.results, one.results]);
  expect(three.usage.threads).toBe(3);
  const { value, error } = one.results.mean as { value: number; error: number };
  expect(Math.abs(value - 1)).toBeLessThan(4 * error);
});

it.each([2, 3])('delivers every byte and shares memory between %i threads', async (threads) => {
  const { results } = await run('traffic', threads);
  expect(results.wrong.value).toEqual(Array(threads).fill(0));
  expect(results.visitors.value).toEqual([threads, threads]);
});

it('runs a method that is not parallel on one thread', async () => {
  expect(await run('direct', 2)).toMatchObject({ usage: { threads: 1 }, warnings: ['Take care.'] });
});

it.each([
  ['gives-up', RunError, /did not converge/],
  ['bug', Error, /A bug/],
  ['exits', RunError, /Thread 1 ended early, with status 3/],
  ['skips', RunError, /out of step/],
  ['refuses', InputError, /came late/],
])('ends with an error when a thread %s', async (fault, type, message) => {
  const error = await run({ use: 'faulty', fault }, 2).catch((thrown) => thrown);
  expect(error.constructor).toBe(type);
  expect(error.message).toMatch(message);
});

it('ends with an error when the worker cannot load', async () => {
  const options = { plugins, worker: `${folderOf({ 'w.mjs': 'throw new Error("broken")' })}/w.mjs`, threads: 2 };
  await expect(runExperiment({ method: 'traffic' }, options)).rejects.toThrow(/died: broken/);
});

it('refuses more threads than fit in memory', async () => {
  const options = { plugins, worker, threads: 4, memory: 120e6 };
  await expect(runExperiment({ method: 'traffic' }, options)).rejects.toThrow(/320 MB.*120 MB/);
});
