import fc from 'fast-check';
import { expect, test } from 'vitest';
import { autocovariance } from './autocovariance';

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
