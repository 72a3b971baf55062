import { deepStrictEqual, ok } from 'node:assert/strict';
import type { DrawsEstimator, MeanEstimator, Random } from '@ergode/kernel';
import { deriveRandom, fillNormal } from '@ergode/numerics';
import { expectClose } from './statistics';

const LENGTH = 4096;
const REPEATS = 24;
/** The mean reported error must be within this factor of the true one. */
const FACTOR = 1.3;

/** A stationary autoregression of unit variance about `mean`. */
function series(mean: number, correlation: number, random: Random): Float64Array {
  const x = fillNormal(new Float64Array(LENGTH), random);
  for (let i = 1; i < LENGTH; i++) x[i] = correlation * x[i - 1] + Math.sqrt(1 - correlation ** 2) * x[i];
  return x.map((value) => value + mean);
}

/** It leaves its input alone, repeats itself, and gives no NaN for a short or constant series. */
export function expectDrawsEstimator(estimator: DrawsEstimator): void {
  const whole = series(3, 0.5, deriveRandom(1, 'draws'));
  for (const chains of [[whole], [whole.slice(0, 3), whole.slice(3, 6)], [new Float64Array(200).fill(0.5)]]) {
    const copies = chains.map((chain) => chain.slice());
    const { results } = estimator.estimate({ name: 'x', chains: copies });
    deepStrictEqual(copies, chains, 'It has changed the draws that it was given.');
    deepStrictEqual(estimator.estimate({ name: 'x', chains }).results, results, 'The same draws gave two answers.');
    for (const [name, { value, error }] of Object.entries(results)) {
      const numbers = [value, error].flat(4);
      ok(!numbers.some((each) => Number.isNaN(each)), `"${name}" is NaN for ${chains[0].length} draws. Give null.`);
    }
  }
}

/** Its error matches the known one of correlated series, alone and in a ratio. */
export function expectMeanEstimator(estimator: MeanEstimator): void {
  const random = deriveRandom(1, 'estimator');
  const sumOf = (chains: Float64Array[]): number =>
    chains.reduce((all, chain) => chain.reduce((sum, x) => sum + x, all), 0);
  for (const [correlation, count, ratio] of [
    [0, 1, false],
    [0.8, 2, false],
    [0.5, 1, true],
  ] as const) {
    // (2 d + x) / d with d near 50 has the error of x / 50, but only if the covariance is allowed for.
    const exact = Math.sqrt((1 + correlation) / (1 - correlation) / (count * LENGTH)) / (ratio ? 50 : 1);
    const what = `${ratio ? 'a ratio' : 'a mean'} with a lag-one correlation of ${correlation}`;
    let reported = 0;
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      const noise = Array.from({ length: count }, () => series(0, correlation, random));
      const denominators = ratio ? noise.map(() => series(50, correlation, random)) : undefined;
      const chains = noise.map((chain, c) => chain.map((x, i) => x + 2 * (denominators?.[c][i] ?? 1)));
      const { mean, error } = estimator.estimate({ name: 'x', chains, denominators });
      expectClose(
        mean,
        sumOf(chains) / (denominators ? sumOf(denominators) : count * LENGTH),
        1e-9,
        `The value of ${what}`,
      );
      reported += (error ?? NaN) / REPEATS;
    }
    ok(
      reported < FACTOR * exact && reported > exact / FACTOR,
      `The error of ${what} is ${reported}, but should be ${exact}.`,
    );
  }
}
