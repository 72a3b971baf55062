import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runMethod } from '../../fri/test/run';
import { SAVED_RUNS, temporaryFolder } from '../test/runs';

function run(texts: string | string[], options = {}) {
  const folder = temporaryFolder();
  const file = [texts].flat().map((text, k) => {
    writeFileSync(join(folder, `${k}.csv`), text);
    return join(folder, `${k}.csv`);
  });
  return runMethod('diagnose', { file, estimators: ['summary'], ...options });
}

const meansOf = ({ results }: { results: any }) =>
  Object.fromEntries(
    Object.keys(results).flatMap((key) => (key.startsWith('mean.') ? [[key.slice(5), results[key].value]] : [])),
  );
const lines = (count: number, row: (i: number) => unknown) =>
  Array.from({ length: count }, (_, i) => `${row(i)}\n`).join('');

test('elements take their shape from either spelling, in any order, and bookkeeping is left out', async () => {
  const stan = 'lp__,draw,a.1.1,a.2.1,a.1.2,a.2.2,v.1,year.2019,Sepal.Length\n0,1,11,21,12,22,5,6,7\n';
  const r =
    '"",".iteration","a[2,2]","a[1,2]","a[2,1]","a[1,1]","v[1]",year.2019,Sepal.Length\n"1",1,22,12,21,11,5,6,7\n';
  expect(meansOf(await run([stan, r]))).toEqual({
    a: [
      [11, 12],
      [21, 22],
    ],
    v: [5],
    'year.2019': 6,
    'Sepal.Length': 7,
  });
  expect(meansOf(await run('b[1],b[0]\n2,1\n'))).toEqual({ b: [1, 2] });
  expect(meansOf(await run(stan, { columns: ['v', 'a[2,1]', 'lp__'] }))).toEqual({ v: [5], 'a[2,1]': 21, lp__: 0 });
});

test('interleaved chains are told apart, and unequal ones are cut', async () => {
  const text = `chain,x\n${lines(20, (i) => `${'ab'[i % 2]},${i % 2 ? 100 + i : i}`)}b,1000\n`;
  const { results, warnings } = await run(text, { discard: 2, errors: 'between-chains' });
  expect([results.chains.value, results.draws.value]).toEqual([2, 8]);
  expect(results['mean.x']).toEqual({ value: 61.5, error: expect.closeTo(50.5, 12) });
  expect(warnings.join()).toMatch(/from 8 to 9 draws/);
});

test.each(['# num_warmup = 5 (Default)\n#   save_warmup = true\n# thin = 2', '# warmup=5\n# save_warmup=1\n# thin=2'])(
  'saved warm-up is dropped before `discard`, with its divergences: %j',
  async (comments) => {
    const found = await run(`${comments}\ndivergent__,x\n1,99\n1,99\n1,99\n# Adaptation terminated\n0,50\n1,1\n0,3\n`, {
      discard: 1,
    });
    expect(meansOf(found)).toEqual({ x: 2 });
    expect(found.warnings.join()).toMatch(/1 of 2 transitions as divergent/);
  },
);

test('shuffled rows are sorted by their counter, and joined chains are pointed out', async () => {
  const row = (i: number) => `${i},${Math.sin(i / 9)}`;
  const [clean, shuffled] = [
    await run(`draw,x\n${lines(101, row)}`),
    await run(`draw,x\n${lines(101, (i) => row((37 * i) % 101))}`),
  ];
  expect(shuffled.results).toEqual(clean.results);
  expect(shuffled.warnings[0]).toMatch(/sorted by the column "draw"/);
  expect((await run(`draw,x\n${lines(20, (i) => row(i % 10))}`)).warnings[0]).toMatch(/starts again on line 12/);
});

test('a missing draw or a column of text spares the other variables', async () => {
  const found = await run(`x,y,site\n${lines(8, (i) => `${i === 2 ? 'NA' : i},${i},here`)}`);
  expect(meansOf(found)).toEqual({ x: null, y: 3.5 });
  expect(found.warnings.join()).toMatch(/"site" .* holds text.*"x" has no finite value on line 4.*x \(NaN in row 3\)/);
});

test.each([
  ['x\n1\n2O\n3\n', {}, /"2O" is not a number/],
  ['x\n1\n2\n', { discard: 2 }, /leaves none/],
  ['theta\n1\n', { columns: ['thetta'] }, /no variable "thetta"/],
  ['x,site\n1,a\n', { columns: ['site'] }, /holds text/],
  ['chain,lp__\n1,1\n', {}, /no column of draws/],
  ['chain,x\n1,1\n,2\n', {}, /no label/],
  ['a.1,a[1]\n1,1\n', {}, /Two columns/],
  [['x,y\n1,2\n', 'x\n1\n'], {}, /lacks the column "y"/],
  ['# save_warmup = 1\nx\n1\n', {}, /not how many/],
  ['# save_warmup = 1\n# num_warmup = 9\nx\n1\n', {}, /ends within/],
])('%j with %j is refused', (text, options, message) =>
  expect(run(text, options)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) }),
);

describe.each(Object.entries(SAVED_RUNS))('the draws of %s', (_, options) => {
  test.each(['stan', 'table'])('come back from the format %s with the same summaries', async (format) => {
    const path = (name: string) => join(folder, name);
    const folder = temporaryFolder();
    const { results } = await runMethod('mcmc', { ...options, output: { file: path('fit.csv'), format } });
    const file = format === 'stan' ? [1, 2, 3].map((chain) => path(`fit-${chain}.csv`)) : path('fit.csv');
    const statistics = (all: object) => Object.entries(all).filter(([name]) => name.includes('.'));
    expect(statistics(results).length).toBeGreaterThan(10);
    expect(statistics((await runMethod('diagnose', { file })).results)).toEqual(statistics(results));
  });
});
