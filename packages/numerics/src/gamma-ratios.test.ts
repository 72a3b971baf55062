import fc from 'fast-check';
import { expect, test } from 'vitest';
import { digamma, gammaCell, logGammaInPlace, logRisingFactorial } from './gamma-ratios';
import { logGamma, polygamma } from './special-functions';

const positive = fc.double({ min: -12, max: 12, noNaN: true }).map(Math.exp);
const near = (a: number, b: number) => expect(Math.abs(a - b)).toBeLessThan(1e-13 * (1 + Math.abs(b)));

test('the quick forms agree with the general ones', () => {
  fc.assert(
    fc.property(fc.oneof(positive, fc.constant(-2.5)), (x) => {
      near(digamma(x), polygamma(0, x));
      gammaCell[0] = x;
      logGammaInPlace();
      near(gammaCell[0], logGamma(x));
    }),
  );
});

test('a rising factorial is the product x (x + 1) … (x + n − 1), however large x is', () => {
  fc.assert(
    fc.property(fc.oneof(positive, fc.constantFrom(1e14, 1e20)), fc.nat(40), (x, n) => {
      const logs = Array.from({ length: n }, (_, k) => Math.log(x + k));
      near(
        logRisingFactorial(x, n),
        logs.reduce((a, b) => a + b, 0),
      );
    }),
  );
  near(logRisingFactorial(0.5, 0.5), -0.5 * Math.log(Math.PI));
});
