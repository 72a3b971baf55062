import { RunError, serialCommunicator } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { multinomial, pivotal, rounding, stratified, systematic, truncate } from '@ergode/plugin-compressors';
import { testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { blockOf, denseOf } from '../test/numbered';
import { compressColumn, ShardedVector, VectorSpace } from '.';

const components = { pivotal, systematic, stratified, rounding, multinomial, truncate };
type Name = keyof typeof components;

const normOf = (values: number[]) => values.reduce((sum, x) => sum + Math.abs(x), 0);
const countOf = (values: number[]) => values.filter(Boolean).length;

/** Gives a function that compresses `input` afresh at each call, as the second vector of a block. */
function compressing(name: Name, input: number[], keep: number, shards: number, seed = 1) {
  const space = new VectorSpace(serialCommunicator, 2, shards);
  const vector = new ShardedVector(space, 2);
  const ones = input.map(() => 1);
  const parts = space.split(blockOf([ones, input]));
  const compressor = components[name].create({ keep }, testContext());
  const streams = {
    common: deriveRandom(seed, 'common'),
    byShard: space.shards.own((s) => deriveRandom(seed, `${s}`)),
  };
  return (guess = 0) => {
    compressColumn(vector.assign(parts), 1, compressor, streams, guess);
    const [untouched, output] = denseOf(vector, input.length);
    if (untouched.some((x) => x !== 1)) throw new Error('The other vector changed.');
    return output;
  };
}

/** The probabilities min(1, |x| / τ) that sum to `keep`, found by sorting. They give the least variance. */
function optimalProbabilities(input: number[], keep: number) {
  const sizes = input.map(Math.abs).sort((a, b) => b - a);
  let exact = 0;
  while (sizes[exact] * (keep - exact) > normOf(sizes.slice(exact))) exact++;
  const threshold = normOf(sizes.slice(exact)) / (keep - exact);
  return input.map((x) => Math.min(1, Math.abs(x) / threshold));
}

const decaying = Array.from({ length: 40 }, (_, i) => (i % 9 === 8 ? 0 : (-1) ** i / (1 + i) ** 1.2));
const tied = Array.from({ length: 30 }, (_, i) => (i < 2 ? 40 : (-1) ** i));
const situations: [string, number[], number, number][] = [
  ['a decaying vector', decaying, 14, 4],
  ['shards that expect under one sample', decaying, 4, 16],
  ['a single sample', decaying, 1, 4],
  ['ties', tied, 11, 8],
  ['probabilities near 1', tied, 29, 8],
];

const anyProblem = fc.tuple(
  fc.array(
    fc.oneof(
      fc.integer({ min: -2, max: 2 }),
      fc.tuple(fc.integer({ min: -999, max: 999 }), fc.integer({ min: -8, max: 3 })).map(([m, e]) => m * 10 ** e),
    ),
    { minLength: 1, maxLength: 80, size: 'max' },
  ),
  fc.integer({ min: 1, max: 50 }),
  fc.constantFrom(1, 2, 8, 32),
  fc.nat(),
  fc.constantFrom(0, 1e-9, 1, 1e9),
);

describe.each(['pivotal', 'systematic', 'stratified', 'rounding', 'multinomial'] as const)('%s over shards', (name) => {
  test.each(situations)('is unbiased for %s', (_, input, keep, shards) => {
    const runs = 3000;
    const compress = compressing(name, input, keep, shards);
    const [sums, squares, hits] = [0, 1, 2].map(() => input.map(() => 0));
    for (let run = 0; run < runs; run++) {
      compress().forEach((x, i) => {
        sums[i] += x - input[i];
        squares[i] += (x - input[i]) ** 2;
        hits[i] += +(x !== 0);
      });
    }
    sums.forEach((sum, i) => expect(Math.abs(sum)).toBeLessThanOrEqual(5 * Math.sqrt(squares[i]) + 1e-9));
    // The other two may draw an entry twice.
    if (name === 'stratified' || name === 'multinomial') return;
    optimalProbabilities(input, keep).forEach((p, i) =>
      expect(Math.abs(hits[i] - runs * p)).toBeLessThanOrEqual(5 * Math.sqrt(runs * p * (1 - p)) + 1e-6),
    );
  });

  test('keeps signs, and the count and 1-norm that it promises, from any guess', () => {
    fc.assert(
      fc.property(anyProblem, ([input, keep, shards, seed, guess]) => {
        const output = compressing(name, input, keep, shards, seed)(guess);
        expect(output.every((x, i) => x === 0 || x * input[i] > 0)).toBe(true);
        if (name !== 'multinomial' && countOf(input) <= keep) expect(output).toEqual(input);
        if (name === 'rounding') return;
        expect(Math.abs(normOf(output) - normOf(input))).toBeLessThanOrEqual(1e-9 * normOf(input));
        expect(countOf(output)).toBeLessThanOrEqual(keep);
        if (name === 'pivotal' || name === 'systematic') expect(countOf(output)).toBe(Math.min(keep, countOf(input)));
      }),
      { numRuns: 200 },
    );
  });
});

test('truncate leaves the largest entries of the whole vector unchanged, ties or not', () => {
  const largest = (values: number[], keep: number) =>
    values
      .filter(Boolean)
      .map(Math.abs)
      .sort((a, b) => b - a)
      .slice(0, keep);
  fc.assert(
    fc.property(anyProblem, ([input, keep, shards]) => {
      const output = compressing('truncate', input, keep, shards)();
      expect(output.every((x, i) => x === 0 || x === input[i])).toBe(true);
      expect(largest(output, Infinity)).toEqual(largest(input, keep));
    }),
    { numRuns: 200 },
  );
});

test.each(Object.keys(components) as Name[])('%s stops at an entry that is not finite', (name) => {
  for (const bad of [NaN, Infinity]) expect(compressing(name, [1, 2, bad, 3], 2, 2)).toThrow(RunError);
});
