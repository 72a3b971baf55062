import fc from 'fast-check';
import { expect, test } from 'vitest';
import { millsRatio, MultivariateNormal, normalCdf, normalQuantile } from './normal-distribution';
import { erfc } from './special-functions';

// From scipy.special.ndtr and ndtri.
test.each([
  [-37, 5.7255712225239266e-300],
  [-10, 7.61985302416047e-24],
  [-3.3, 0.00048342414238377744],
  [-0.97, 0.16602324606352958],
  [0.2, 0.579259709439103],
  [2.5, 0.9937903346742238],
])('Φ(%d)', (z, p) => expect(Math.abs(normalCdf(z) / p - 1)).toBeLessThan(1e-15 * (1 + z * z)));

test.each([
  [1e-300, -37.0470962993612],
  [1e-20, -9.262340089798409],
  [0.01, -2.3263478740408408],
  [0.3, -0.5244005127080409],
  [0.975, 1.959963984540054],
])('the quantile of %d', (p, z) => expect(Math.abs(normalQuantile(p) / z - 1)).toBeLessThan(1e-15));

test('the ends of the range', () => {
  expect([-Infinity, Infinity, NaN].map(normalCdf)).toEqual([0, 1, NaN]);
  expect([0, 1, -0.1, 1.1, NaN].map(normalQuantile)).toEqual([-Infinity, Infinity, NaN, NaN, NaN]);
  expect(millsRatio(1e4) * 1e4).toBeCloseTo(1 - 1e-8 + 3e-16, 15);
});

test('Φ agrees with erfc, and the quantile inverts it', () => {
  fc.assert(
    fc.property(fc.integer({ min: -37_000_000, max: 1_000_000 }), (millionths) => {
      const z = millionths / 1e6;
      expect(normalCdf(z) / (erfc(-z / Math.SQRT2) / 2)).toBeCloseTo(1, 11);
      expect(normalQuantile(normalCdf(z))).toBeCloseTo(z, 13);
    }),
    { numRuns: 500 },
  );
});

test('a bivariate normal has its closed-form density, gradient and conditionals', () => {
  const normal = new MultivariateNormal(Float64Array.of(1, -1), Float64Array.of(4, 1, 1, 1));
  const [x, gradient] = [Float64Array.of(3, 1), new Float64Array(2)];
  // The inverse is [[1, −1], [−1, 4]] / 3, and x is (2, 2) from the mean.
  expect(normal.logDensity(x, gradient)).toBeCloseTo(-2 - Math.log(2 * Math.PI * Math.sqrt(3)), 14);
  expect([...gradient]).toEqual([expect.closeTo(0, 14), expect.closeTo(-2, 14)]);
  expect(normal.conditionalMean(x, 1)).toBeCloseTo(-0.5, 14);
  expect(normal.conditionalSd(1)).toBeCloseTo(Math.sqrt(0.75), 14);
});
