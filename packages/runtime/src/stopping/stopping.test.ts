import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { defineMethod, definePlugin } from '@ergode/kernel';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { scratchFolders } from '../../test/workspace';
import { resumeRun, runExperiment } from '../index';
import { secondsOf } from './options';

const folderOf = scratchFolders();

/** After n steps its errors are 1/n and 2/n, and its ESS is n. It warns of a doubt before step `doubtsUntil`. */
const counting = defineMethod({
  name: 'counting',
  summary: 'Counts',
  options: z.strictObject({ iterations: z.int().default(5000), doubtsUntil: z.int().default(0) }),
  create: ({ iterations, doubtsUntil }, { warn }) => ({
    init: () => ({ n: 0 }),
    step: (state) => ({ n: ++state.n }),
    progress: ({ n }) => ({ step: n, total: iterations, done: n >= iterations }),
    canStop: ({ n }) => n >= 2,
    result({ n }) {
      warn('It is biased.', { lasting: true });
      if (n < doubtsUntil) warn('It is short.');
      return {
        first: { value: n, error: 1 / n },
        both: { value: [n, n], error: [1 / n, 2 / n] },
        aside: { value: 0, error: 1, detail: true },
        'ess.first': { value: n },
      };
    },
  }),
});
const plugins = [definePlugin({ name: 'counting', components: [counting] })];
const run = (stop: object, options = {}, out?: string) =>
  runExperiment({ method: { use: 'counting', ...options }, stop }, { plugins, out });

test.each([
  [{ error: 0.01 }, {}, 200],
  [{ error: { first: 0.01 } }, {}, 100],
  [{ ess: 700 }, {}, 700],
  [{ ess: 100, error: 0.002 }, {}, 1000],
  [{ error: 0.01 }, { doubtsUntil: 900 }, 900],
])('%j with %j stops within a quarter after step %i', async (stop, options, least) => {
  const { results, warnings, finished } = await run(stop, options);
  expect(results.first.value).toBeGreaterThanOrEqual(least);
  expect(results.first.value).toBeLessThanOrEqual(1.25 * least);
  expect([warnings, finished]).toEqual([['It is biased.'], true]);
});

test('a target that is missed is named', async () => {
  const { warnings } = await run({ error: 1e-6 }, { iterations: 100 });
  expect(warnings[1]).toMatch(/all of its 100 steps.*error of "first" is 0.01, and the target is 0.000001/);
});

test('a resumed run stops where an unbroken one does', async () => {
  const out = folderOf();
  const first = await run({ error: 0.01 }, {}, out);
  expect((await resumeRun(out, { plugins })).results).toEqual(first.results);
  const tighter = await resumeRun(out, { plugins, set: ['stop.error=0.001'] });
  expect(tighter.results).toEqual((await run({ error: 0.001 })).results);
});

test('a time limit that has passed allows one step, and leaves a run to resume', async () => {
  const out = folderOf();
  const first = await run({ time: 1e-9 }, {}, out);
  expect(first).toMatchObject({ finished: false, warnings: [expect.stringMatching(/step 1 of 5000.*no results yet/)] });
  expect([first.results, existsSync(join(out, 'result.json'))]).toEqual([{}, false]);
  expect(await resumeRun(out, { plugins })).toMatchObject({ finished: false, results: { first: { value: 2 } } });
  expect(await resumeRun(out, { plugins, set: ['stop.time=null'] })).toMatchObject({
    finished: true,
    results: { first: { value: 5000 } },
    warnings: ['It is biased.'],
  });
});

test.each([
  [{ error: { frist: 1 } }, /no result "frist"/],
  [{ time: '11:30' }, /11:30:00/],
  [{ eror: 1 }, /eror/],
])('refuses %j', (stop, message) =>
  expect(run(stop)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) }),
);

test.each([
  ['90', 90],
  ['45s', 45],
  ['1.5 Hours', 5400],
  ['1 h 30 min', 5400],
  ['2h5m', 7500],
  ['11:30:00', 41400],
  ['2-12:00:05', 216005],
  ['5 ms', NaN],
  ['5 constructor', NaN],
  ['soon', NaN],
])('"%s" is %d seconds', (text, seconds) => expect(secondsOf(text)).toBe(seconds));
