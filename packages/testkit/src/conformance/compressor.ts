import { deepStrictEqual, ok } from 'node:assert/strict';
import type { Compressor } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { Deviations } from './statistics';

const TRIALS = 4000;

const VECTORS: readonly [values: number[], budget: number][] = [
  [[1, -1, 1, 1, -1, 1, 1, 1], 3],
  [[9, 0, -0.5, 0.25, 0, 4, -0.75, 0.3, 1.5, -0.2, 0, 0.6], 4],
  [[0.2, -0.7, 0, 0.1], 1],
  [[0, 2, -3], 5],
  [[0, 0, 0], 2],
];

/** It keeps zeros and its budget, draws only from its stream, and is unbiased unless it says that it is not. */
export function expectCompressor(compressor: Compressor): void {
  ok(Number.isInteger(compressor.keep) && compressor.keep > 0, '"keep" must be a positive integer.');
  for (const [values, budget] of VECTORS) {
    const input = `[${values.join(', ')}] with a budget of ${budget}`;
    const [random, twin] = [0, 1].map(() => deriveRandom(1, 'compressor'));
    const [changes, excess] = [new Deviations(values.length), new Deviations(1)];
    const counts: number[] = [];
    for (let trial = 0; trial < TRIALS; trial++) {
      const thinned = Float64Array.from(values);
      compressor.compress(thinned, budget, random);
      ok(thinned.every(Number.isFinite), `It gave a value that is not finite for ${input}.`);
      ok(
        thinned.every((value, i) => values[i] !== 0 || value === 0),
        `A zero did not stay zero in ${input}.`,
      );
      if (trial < 20) {
        const again = Float64Array.from(values);
        compressor.compress(again, budget, twin);
        deepStrictEqual(again, thinned, 'One stream gave two outcomes. Take random numbers only from "random".');
      }
      changes.add(thinned.map((value, i) => value - values[i]));
      counts.push(thinned.filter((value) => value !== 0).length);
    }
    // The budget need hold only on average.
    if (counts.reduce((sum, count) => sum + count) > budget * TRIALS) {
      for (const count of counts) excess.add([count - budget]);
      excess.expectZero((_, mean) => `It leaves ${mean} nonzeros too many in ${input}.`);
    }
    if (compressor.biased) continue;
    changes.expectZero(
      (i, mean) => `It is biased: entry ${i} of ${input} changes by ${mean} on average.`,
      () => 1e-8,
    );
  }
}
