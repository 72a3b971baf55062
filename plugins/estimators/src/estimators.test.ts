import { readFileSync } from 'node:fs';
import { type NumberColumn, readTable } from '@ergode/formats';
import { meanEstimation, type Random, Registry } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { memoryFile, testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { mean, rootMeanSquare } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { autocorrelationTime, estimatorsPlugin, reblocking } from './index';

const windowed = (options = {}) =>
  autocorrelationTime.create(autocorrelationTime.options.parse(options), testContext());
const estimators = { 'autocorrelation-time': windowed(), reblocking: reblocking.create({}, testContext()) };
const series = (...chains: ArrayLike<number>[]) => ({
  name: 'energy',
  chains: chains.map((x) => Float64Array.from(x)),
});

const normal = (random: Random) =>
  Math.sqrt(-2 * Math.log(1 - random.uniform())) * Math.cos(2 * Math.PI * random.uniform());

/** Independent AR(1) processes to add up, each as its variance and its τ. */
type Process = [variance: number, tau: number][];

function simulate(process: Process, n: number, random: Random) {
  const draws = new Float64Array(n);
  for (const [variance, tau] of process) {
    const phi = (tau - 1) / (tau + 1);
    for (let i = 0, x = normal(random); i < n; i++) {
      x = phi * x + Math.sqrt(1 - phi * phi) * normal(random);
      draws[i] += Math.sqrt(variance) * x;
    }
  }
  return draws;
}

/** The exact standard deviation of the mean of n draws. */
function scatter(process: Process, n: number) {
  const parts = process.map(([variance, tau]) => {
    const phi = (tau - 1) / (tau + 1);
    return (variance / n) * (tau - (2 * phi * (1 - phi ** n)) / (n * (1 - phi) ** 2));
  });
  return Math.sqrt(parts.reduce((a, b) => a + b));
}

const ar1 = (tau: number, n: number, seed = 1) => simulate([[1, tau]], n, deriveRandom(seed, 'ar1'));

// Simulated draws, with values from emcee 3.1.4, R posterior 1.4.0, and the criterion of pyblock computed in NumPy.
describe('other programs', () => {
  const rows = (file: string) => {
    const url = new URL(`../../../apps/examples/cases/mcmc/${file}`, import.meta.url);
    const { lines, columns } = readTable(memoryFile(file, readFileSync(url)));
    return lines.map((_, row) => Object.fromEntries(columns.map((c) => [c.name, (c as NumberColumn).values[row]])));
  };

  test("an energy trace has emcee's τ and pyblock's block", () => {
    const trace = series(
      rows('energy-trace.csv')
        .slice(500)
        .map((row) => row.energy),
    );
    const sokal = windowed({ window: 6 }).estimate(trace);
    expect(sokal.results.tau.value).toBeCloseTo(21.9780174, 6);
    const blocked = estimators.reblocking.estimate(trace);
    expect(blocked.results.blockSize.value).toBe(256);
    expect(blocked.results.blockError.value).toBeCloseTo(6.1468022e-5, 11);
    expect(blocked.results.blockCurve.value).toContainEqual([256, blocked.error]);
    // R posterior's error of the mean.
    expect(sokal.error! / 6.31279212e-5).toBeCloseTo(1, 0.7);
    expect([...sokal.warnings, ...blocked.warnings]).toEqual([]);
  });

  const draws = rows('four-chains.csv');
  test.each([
    ['smooth', -0.0189039584, 7.45714991],
    ['heavy', 0.64009071, 1.03029829],
    ['wide', 0.0379108345, 1.96295472],
    ['count', 1.60114885, 1.87039213],
  ])("four chains of %s have emcee's τ", (name, average, tau) => {
    const chains = [1, 2, 3, 4].map((chain) => draws.filter((row) => row.chain === chain).map((row) => row[name]));
    const estimate = windowed().estimate(series(...chains));
    expect(estimate.mean).toBeCloseTo(average, 7);
    expect(estimate.results.tau.value).toBeCloseTo(tau, 7);
  });
});

describe('the reported error over the true scatter', () => {
  const processes: Record<string, Process> = {
    'one time': [[1, 10]],
    'two times': [
      [0.5, 2],
      [0.5, 10],
    ],
    'a weak slow tail': [
      [0.8, 1],
      [0.2, 10],
    ],
  };
  const cases = Object.keys(processes).flatMap((name) =>
    [5, 10, 20, 50, 200, 1000].map((spans) => [name, spans] as const),
  );

  test.each(cases)('%s, in a run of %d τ', (name, spans) => {
    const [process, n, random] = [processes[name], 10 * spans, deriveRandom(spans, name)];
    const runs = Array.from({ length: Math.min(300, 15_000 / spans) }, () => series(simulate(process, n, random)));
    const [sokal, blocked] = Object.values(estimators).map(
      (estimator) => rootMeanSquare(runs.map((run) => estimator.estimate(run).error!)) / scatter(process, n),
    );
    expect(Math.abs(Math.log(sokal))).toBeLessThan(Math.log(spans < 200 ? 1.3 : 1.1));
    expect(Math.abs(Math.log(blocked))).toBeLessThan(Math.log(spans < 20 ? 1.5 : 1.2));
  });
});

describe.each(Object.entries(estimators))('%s', (_, estimator) => {
  const expectNoError = (input: Parameters<typeof estimator.estimate>[0], warning: RegExp, error: 0 | null = null) => {
    const estimate = estimator.estimate(input);
    expect(estimate).toMatchObject({ error, autocorrelationTime: null, warnings: [expect.stringMatching(warning)] });
    expect(estimate.warnings[0]).toContain('"energy"');
    expect(new Set(Object.values(estimate.results).map(({ value }) => value))).toEqual(new Set([null]));
    return estimate;
  };

  test('a constant series has an error of 0, and its own value as mean', () => {
    expect(expectNoError(series(Array(49).fill(-76.1)), /is constant/, 0).mean).toBe(-76.1);
  });

  test('a stuck chain, too few draws and a draw that is not finite leave no error', () => {
    expectNoError(series(ar1(2, 99), Array(99).fill(1), ar1(2, 99, 2)), /Chain 2 .* stuck/);
    expectNoError(series(Array(9).fill(1), Array(9).fill(2)), /stuck/);
    expect(expectNoError(series([1, 2, 3, 4, 5]), /too short/).mean).toBe(3);
    expectNoError(series([]), /too short/);
    expectNoError(series(), /too short/);
    expectNoError(series(ar1(1, 9), ar1(1, 9).fill(NaN, 3, 4)), /NaN in row 4 of chain 2/);
    expectNoError(
      { ...series(ar1(1, 9)), denominators: [ar1(1, 9).fill(Infinity, 8)] },
      /denominator.*Infinity in row 9/,
    );
    expect(() => estimator.estimate(series(ar1(1, 9), ar1(1, 8)))).toThrow(/differ in shape/);
  });

  test('a short run gets an error and a warning', () => {
    const { error, warnings } = estimator.estimate(series(ar1(66, 200)));
    expect(error).toBeGreaterThan(scatter([[1, 66]], 200) / 3);
    expect(warnings).toEqual([expect.stringMatching(/"energy" is too short/)]);
  });

  test('an antithetic series gets an error that is not too small', () => {
    const ratio = estimator.estimate(series(ar1(0.3 / 1.7, 2000))).error! / scatter([[1, 0.3 / 1.7]], 2000);
    expect(ratio > 1 && ratio < 1.5).toBe(true);
    expect(estimator.estimate(series(Array.from({ length: 64 }, (_, i) => i % 2))).error).toBeGreaterThan(0.04);
  });

  test('chains that disagree widen the error to their spread', () => {
    const chains = [0, 10, 20, 30].map((centre, seed) => ar1(1, 256, seed).map((x) => x + centre));
    const { error, warnings } = estimator.estimate(series(...chains));
    expect(error! / Math.sqrt(500 / 3 / 4)).toBeCloseTo(1, 1);
    expect(warnings.join()).toMatch(/too short/);
  });

  test.each([
    [-76.2, 1e-9],
    [0, 1e-17],
    [0, 1e-200],
    [0, 1e200],
  ])('an offset of %d and a scale of %d change nothing', (offset, scale) => {
    const draws = ar1(5, 1000);
    const moved = estimator.estimate(series(draws.map((x) => offset + scale * x)));
    expect(moved.error! / scale / estimator.estimate(series(draws)).error!).toBeCloseTo(1, 4);
  });

  test('any series that moves has a positive error, and a mean over all its draws', () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 5, maxLength: 80 }), (rest) => {
        const estimate = estimator.estimate(series([4, ...rest]));
        expect(estimate.mean).toBeCloseTo(mean([4, ...rest]), 13);
        expect(estimate.error! > 0 && estimate.error! < 10).toBe(true);
      }),
    );
  });

  test("a ratio's error allows for the noise that numerator and denominator share", () => {
    const runs = Array.from({ length: 20 }, (_, seed) => {
      const overlap = ar1(20, 2000, seed).map((x) => -2 + 0.3 * x);
      const noise = ar1(4, 2000, 100 + seed);
      const numerator = overlap.map((b, i) => -76 * b + 1e-3 * noise[i]);
      const estimate = estimator.estimate({ ...series(numerator), denominators: [overlap] });
      expect(estimate.mean).toBeCloseTo(mean([...numerator]) / mean([...overlap]), 11);
      expect(estimate.warnings).toEqual([]);
      return estimate.error!;
    });
    expect(rootMeanSquare(runs) / ((1e-3 / 2) * scatter([[1, 4]], 2000))).toBeCloseTo(1, 0.6);
  });

  test('a ratio that is exact, has no denominator, or has a noisy one says so', () => {
    const overlap = ar1(3, 500).map((x) => 5 + x);
    expectNoError({ ...series(overlap.map((b) => -76.1 * b)), denominators: [overlap] }, /is constant/, 0);
    expectNoError({ ...series(ar1(1, 6)), denominators: [Float64Array.of(1, -1, 1, -1, 1, -1)] }, /averages to zero/);
    const noisy = estimator.estimate({ ...series(overlap), denominators: [ar1(3, 500, 2)] });
    expect(noisy.warnings.join()).toMatch(/denominator of "energy" is barely above its own noise/);
  });
});

test('a τ that is not positive is null, and `tolerance` sets when a run is short', () => {
  const antithetic = windowed().estimate(series(ar1(0.3 / 1.7, 2000)));
  expect(antithetic.results.tau.value).toBeNull();
  expect(antithetic.warnings).toEqual([expect.stringMatching(/alternates/)]);
  expect(windowed().estimate(series(ar1(5, 2000))).warnings).toEqual([]);
  expect(windowed({ tolerance: 1000 }).estimate(series(ar1(5, 2000))).warnings).toHaveLength(1);
});

test('reblocking a drift finds no plateau, and falls back on four blocks', () => {
  const { results, error } = estimators.reblocking.estimate(series(Array.from({ length: 64 }, (_, i) => i)));
  expect([results.blockSize.value, results.blockError.value]).toEqual([null, null]);
  expect(error).toBeCloseTo(16 * Math.sqrt(5 / 3 / 4), 12);
});

test('these two and bartlett fit a slot that asks for a mean', () => {
  const fitting = new Registry([estimatorsPlugin]).fitting('estimator', meanEstimation).map(({ name }) => name);
  expect(fitting.sort()).toEqual(['autocorrelation-time', 'bartlett', 'reblocking']);
});
