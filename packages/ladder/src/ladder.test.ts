import { deriveRandom } from '@ergode/numerics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectRefusal, expectWithinErrors, molecule, pivotal, runFri, runMethod } from '../../../plugins/fri/test/run';
import { extrapolate } from './extrapolate';

test('a polynomial of the fitted order gives its constant, whatever the weights', () => {
  const coefficient = fc.double({ min: -10, max: 10, noNaN: true });
  const errors = fc.array(fc.constantFrom(0, 1e-6, 1e-3), { minLength: 4, maxLength: 4 });
  const property = fc.property(fc.array(coefficient, { minLength: 2, maxLength: 3 }), errors, (terms, error) => {
    const xs = [0.8, 0.4, 0.2, 0.1];
    const points = xs.map((x, i) => ({
      value: terms.reduce((sum, term, p) => sum + term * x ** p, 0),
      error: error[i],
    }));
    const { limit, bias, poorFit } = extrapolate(xs, points, terms.length - 1);
    expect([limit.value, bias.value, poorFit]).toEqual([
      expect.closeTo(terms[0], 7),
      expect.closeTo(points[3].value - terms[0], 7),
      false,
    ]);
  });
  fc.assert(property);
});

test('two points give the errors of Richardson extrapolation', () => {
  const { limit, bias } = extrapolate(
    [2, 1],
    [
      { value: 5, error: 0.3 },
      { value: 4, error: 0.2 },
    ],
    1,
  );
  expect(limit).toEqual({ value: expect.closeTo(3, 12), error: expect.closeTo(Math.hypot(0.3, 0.4), 12) });
  expect(bias).toEqual({ value: expect.closeTo(1, 12), error: expect.closeTo(Math.hypot(0.3, 0.2), 12) });
});

test('noise alone is seldom called a poor fit, and a curve is', () => {
  const random = deriveRandom(1, 'noise');
  const normal = () => Math.sqrt(-2 * Math.log(1 - random.uniform())) * Math.cos(2 * Math.PI * random.uniform());
  const xs = [4, 3, 2, 1];
  const fit = (curve: number) =>
    extrapolate(
      xs,
      xs.map((x) => ({ value: x + curve * x * x + 0.1 * normal(), error: 0.1 })),
      1,
    );
  expect(Array.from({ length: 300 }, () => fit(0)).filter(({ poorFit }) => poorFit).length).toBeLessThan(5);
  expect(fit(1).poorFit).toBe(true);
});

const water = {
  operator: molecule('h2o-sto3g'),
  trial: 'reference',
  compressor: { use: 'truncate', keep: 10 },
  iterations: 300,
};

test('each rung is the run that its value would give, and the finest is the answer', async () => {
  const { value, results, warnings } = await runFri({ ...water, ladder: { keep: [30, 12] } });
  const singles = [];
  for (const keep of [12, 30]) singles.push((await runFri({ ...water, compressor: { use: 'truncate', keep } })).value);
  expect([results.ladder.value, results.energyByRung.value, value]).toEqual([[12, 30], singles, singles[1]]);
  expect(results.energyExtrapolated.value).toBeCloseTo((30 * singles[1] - 12 * singles[0]) / 18, 8);
  expect(warnings).toContainEqual(expect.stringMatching(/^At keep 12: This compressor is biased/));
});

test('rungs of one value have independent noise', async () => {
  const { results } = await runFri({
    ...water,
    compressor: pivotal(1),
    ladder: { keep: [30, 30, 40] },
    iterations: 40,
  });
  expect(new Set(results.energyByRung.value).size).toBe(3);
});

test.each([
  ['ladder', /names none/, {}],
  ['ladder', /keep and timeStep/, { keep: [1, 2], timeStep: [0.1, 0.2] }],
  ['ladder.keep', /needs 3 different/, { keep: [10, 20, 20], order: 2 }],
  ['ladder.timeStep', /unstable/, { timeStep: [0.01, 1] }],
  ['ladder.walkers', /walkers/, { walkers: [10, 20] }],
])('%s: %s', (option, message, ladder) => expectRefusal('fri', { ...water, ladder }, option, message));

test("a ladder of time steps removes dmc's bias, which is quadratic without a trial function", async () => {
  const oscillator = { variables: ['x'], potential: 'x^2 / 2', walkers: 1000, iterations: 1500 };
  const { results } = await runMethod('dmc', { ...oscillator, ladder: { timeStep: [1.2, 0.8, 0.4], order: 2 } });
  expect(Math.abs(results.energyByRung.value[0] - 0.5)).toBeGreaterThan(10 * results.energyByRung.error[0]);
  expectWithinErrors(results.energyExtrapolated, 0.5, 0.01);
});
