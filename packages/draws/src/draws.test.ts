import { filesService } from '@ergode/kernel';
import { testContext } from '@ergode/testkit';
import { expect, test } from 'vitest';
import { autocorrelationTime, reblocking, summary } from '../../../plugins/estimators/src';
import { arChains } from '../../../plugins/estimators/test/series';
import { saveDraws, summariseDraws } from './index';

const defaults = [summary, autocorrelationTime, reblocking].map((each: any) =>
  each.create(each.options.parse({}), testContext()),
);

/** `scalars` has the chains of each element. */
function drawsOf(variables: any[], scalars: Float64Array[][]) {
  const [chains, length, width] = [scalars[0].length, scalars[0][0].length, scalars.length];
  const own = scalars[0].map((_, c) =>
    Float64Array.from({ length: (length + 2) * width }, (_, k) => scalars[k % width][c][Math.floor(k / width)]),
  );
  return { variables, chains, length, own };
}

function summarise(variables: any[], scalars: Float64Array[][], settings = {}) {
  const context = testContext();
  const results: any = summariseDraws(
    drawsOf(variables, scalars),
    { estimators: defaults, errors: 'ess', ...settings },
    context,
  );
  return { results, warnings: context.warnings };
}

const x = [{ name: 'x', shape: [] }];

test('each element keeps its place over several rounds, and an indicator also has its bare name', () => {
  const scalars = [0, 1, 2, 3, 4, 5].map((k) => [new Float64Array(200_000).fill(k)]);
  const variables = [
    { name: 'p', shape: [2], indicator: true },
    { name: 'a', shape: [2, 2] },
  ];
  const { results } = summarise(variables, scalars, { estimators: [defaults[2]] });
  expect(results['mean.a'].value).toEqual([
    [2, 3],
    [4, 5],
  ]);
  expect(results.p).toEqual({ value: [0, 1], error: [0, 0] });
});

test('hundreds of bad elements give one warning for each kind of trouble, which names the worst', () => {
  const scalars = Array.from({ length: 338 }, (_, k) =>
    arChains(0.9, 2, 100, k).map((chain, c) => chain.map((v) => v + c * (k === 200 ? 50 : 1))),
  );
  scalars[200].forEach((chain) => chain.sort());
  const { warnings } = summarise([{ name: 'theta', shape: [338] }], scalars);
  expect(warnings.length).toBeLessThan(7);
  expect(warnings.join('').length).toBeLessThan(2000);
  expect(warnings[0]).toMatch(/^R-hat is above 1.01 for theta\[201\] .* and \d+ more elements of theta\. .*longer/);
});

test('the warnings of an estimator that gives only sentences are grouped too', () => {
  const estimators = [{ estimate: ({ name }: any) => ({ results: {}, warnings: [`"${name}" is odd.`] }) }];
  const { warnings } = summarise([{ name: 'v', shape: [3] }], Array(3).fill(arChains(0, 1, 9)), { estimators });
  expect(warnings).toEqual(['"v[1]" is odd. The same goes for v[2] and v[3].']);
});

test('errors between chains need several chains, and copies are pointed out', () => {
  const between = { errors: 'between-chains' };
  const { error } = summarise(x, [arChains(0.5, 100, 1000)], between).results['mean.x'];
  expect(error / Math.sqrt(3 / 100_000)).toBeCloseTo(1, 0.4);
  const [chain, other] = arChains(0, 2, 2000);
  expect(summarise(x, [[chain]], between)).toMatchObject({
    results: { 'mean.x': { error: null } },
    warnings: [expect.stringMatching(/One chain/)],
  });
  expect(summarise(x, [[chain, other, chain]]).warnings).toEqual([
    expect.stringMatching(/same draws for x \(chains 1 and 3\)/),
  ]);
});

test("Stan's format has a file for each chain, with matrices column by column", () => {
  const files: Record<string, string> = {};
  const write = (path: string, chunks: Iterable<any>) =>
    (files[path] = [...chunks].map((chunk) => Buffer.from(chunk).toString()).join(''));
  const context = { ...testContext(), service: (service: unknown): any => service === filesService && { write } };
  const draws = drawsOf(
    [{ name: 'a', shape: [2, 2] }],
    [0.1 + 0.2, 12, -Infinity, 22].map((v) => [Float64Array.of(v), Float64Array.of(v)]),
  );
  const sampling = { moves: [0, 1].map(() => Float64Array.of(1, 2, 3, 4, 5, 6, 7)), warmup: 5, thin: 1, tallies: [] };
  saveDraws(draws, sampling, { file: './out.d/fit', format: 'stan' }, context);
  expect(Object.keys(files)).toEqual(['./out.d/fit-1.csv', './out.d/fit-2.csv']);
  expect(files['./out.d/fit-2.csv'].match(/^[^#\n].*/gm)).toEqual([
    'lp__,accept_stat__,stepsize__,treedepth__,n_leapfrog__,divergent__,energy__,a.1.1,a.2.1,a.1.2,a.2.2',
    '1,2,3,4,5,6,7,0.30000000000000004,-Inf,12,22',
  ]);
});
