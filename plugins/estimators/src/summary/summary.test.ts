// The cases named diagnose-* hold values from R's posterior, and tools/checks/posterior.test.ts compares with R itself.
import { testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { mean, sampleStandardDeviation } from 'simple-statistics';
import { expect, test } from 'vitest';
import { arChains } from '../../test/series';
import { bartlett, summary } from '../index';

const estimator = summary.create({}, testContext());

function summarise(chains: ArrayLike<number>[], indicator = false): any {
  const { results, warnings } = estimator.estimate({
    name: 'x',
    chains: chains.map((x) => Float64Array.from(x)),
    indicator,
  });
  const values = Object.entries(results).map(([name, { value }]) => [name, value]);
  return { ...Object.fromEntries(values), error: results.mean.error, sdError: results.sd.error, warnings };
}

test.each([-0.5, 0, 0.8])('AR(1) at %d has its exact effective size and errors', (phi) => {
  const found = summarise(arChains(phi, 4, 10_000));
  const size = (40_000 * (1 - phi)) / (1 + phi);
  const sdError = Math.sqrt((1 + phi ** 2) / (1 - phi ** 2) / 80_000);
  for (const ratio of [found.ess / size, found.mcse * Math.sqrt(size), found.sdError / sdError, found.q95 / 1.645]) {
    expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
  }
  expect(found).toMatchObject({ error: found.mcse, rhat: expect.closeTo(1, 2), warnings: [] });
});

test('mean, sd and quantiles follow their definitions at any length, with ties', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 2, maxLength: 60 }), (draws) => {
      const sorted = draws.toSorted((a, b) => a - b);
      const [q5, median, q95] = [0.05, 0.5, 0.95].map((p) => {
        const at = p * (draws.length - 1);
        return expect.closeTo(sorted[Math.floor(at)] * (1 - (at % 1)) + sorted[Math.ceil(at)] * (at % 1), 12);
      });
      const [centre, sd] = [mean(draws), sampleStandardDeviation(draws)].map((x) => expect.closeTo(x, 12));
      const found = summarise([draws]);
      expect(found).toMatchObject({ mean: centre, sd, q5, median, q95 });
      if ([found.ess, found.essTail, found.rhat, found.mcse].includes(null)) expect(found.warnings).not.toEqual([]);
    }),
  );
});

test.each([
  [-76.2, 1e-9],
  [0, 1e-200],
  [0, 1e200],
])('an offset of %d and a scale of %d change nothing', (offset, scale) => {
  const chains = arChains(0.5, 2, 501);
  const [plain, moved] = [summarise(chains), summarise(chains.map((chain) => chain.map((x) => offset + scale * x)))];
  for (const name of ['sd', 'mcse', 'sdError']) expect(moved[name] / scale / plain[name]).toBeCloseTo(1, 4);
  for (const name of ['ess', 'essTail', 'rhat']) expect(moved[name] / plain[name]).toBeCloseTo(1, 3);
});

test('a chain that is off centre, too wide or drifting raises R-hat', () => {
  const [a, b] = arChains(0, 2, 1000);
  for (const chains of [[a, b.map((x) => x + 0.5)], [a, b.map((x) => 2 * x)], [a.map((x, i) => x + i / 1000)]]) {
    expect(summarise(chains).warnings[0]).toMatch(/R-hat is above 1.01 for "x"/);
  }
});

test.each([
  [/constant/, [Array(9).fill(1e-17)], { mean: 1e-17, sd: 0, error: 0 }],
  [/stuck.*chain 2/, [[1, 2, 3, 4, 5, 6], Array(6).fill(1)], { mean: 2.25, error: null }],
  [/too short/, [[1, 2, 3, 4, 5]], { median: 3, error: null }],
  [/too short/, [[7]], { mean: 7, sd: null, error: null }],
  [/Infinity in row 2/, [[1, Infinity, 3, 4, 5, 6]], { mean: null, median: null }],
])('%s leaves no diagnostics', (warning, chains, rest) => {
  const blank = { ess: null, essTail: null, rhat: null, mcse: null };
  expect(summarise(chains)).toMatchObject({ ...blank, ...rest, warnings: [expect.stringMatching(warning)] });
});

test('a rare event has an error although one chain never sees it', () => {
  const chains = arChains(0, 4, 1000).map((chain, c) => chain.map((x) => Number(c > 0 && x > 2.9)));
  const found = summarise(chains, true);
  expect(found).toMatchObject({ essTail: null, warnings: [] });
  expect(found.error / Math.sqrt(found.mean / 4000)).toBeCloseTo(1, 0.7);
});

test('bartlett sums the correlations of AR(1) under its window, and warns if that is too narrow or too wide', () => {
  const estimate = (lags?: number) =>
    bartlett.create({ lags }, testContext()).estimate({ name: 'x', chains: arChains(0.6, 8, 2500) });
  const time = 4 - (2 * 0.6) / (50 * 0.4 ** 2);
  expect(time * (estimate().results.ness.value as number)).toBeCloseTo(1, 0.7);
  expect(estimate()).toEqual({ ...estimate(50), warnings: [] });
  expect(estimate(4).warnings[0]).toMatch(/Raise "lags"/);
  expect(estimate(5000).warnings[0]).toMatch(/Lower "lags"/);
});
