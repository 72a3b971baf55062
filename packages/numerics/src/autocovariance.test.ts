import fc from 'fast-check';
import { expect, test } from 'vitest';
import { autocovariance, lazyAutocovariance } from './autocovariance';

test('the autocovariance equals its defining sum at every lag', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -9, max: 9 }), { maxLength: 70, size: 'max' }), (x) => {
      const found = autocovariance(x);
      expect(found).toHaveLength(x.length);
      found.forEach((value, lag) => {
        expect(value).toBeCloseTo(x.slice(lag).reduce((sum, later, i) => sum + later * x[i], 0) / x.length, 11);
      });
    }),
  );
});

test.each([1, 5, 6, 7, 100, 333])('the lazy sums of %d values equal the FFT at every lag', (n) => {
  const x = Float64Array.from({ length: n }, (_, i) => Math.sin(i * i + 1));
  const lazy = lazyAutocovariance(x);
  autocovariance(x).forEach((gamma, lag) => expect(lazy(lag)).toBeCloseTo(gamma, 13));
});
