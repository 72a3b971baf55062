import fc from 'fast-check';
import { sampleCorrelation } from 'simple-statistics';
import { expect, test } from 'vitest';
import { deriveRandom, RandomStream } from './random';

/** xoshiro128** 1.1 in unbounded integers. */
function reference(s: bigint[]): number {
  const word = (x: bigint) => BigInt.asUintN(32, x);
  const rotate = (x: bigint, k: bigint) => word((x << k) | (x >> (32n - k)));
  const result = word(rotate(word(s[1] * 5n), 7n) * 9n);
  const shifted = word(s[1] << 9n);
  s[2] ^= s[0];
  s[3] ^= s[1];
  s[1] ^= s[2];
  s[0] ^= s[3];
  s[2] ^= shifted;
  s[3] = rotate(s[3], 11n);
  return Number(result);
}

test('the stream is xoshiro128**', () => {
  fc.assert(
    fc.property(fc.uint32Array({ minLength: 4, maxLength: 4 }), (state) => {
      const big = Array.from(state, BigInt);
      const stream = new RandomStream(state);
      for (let i = 0; i < 30; i++) expect(stream.uint32()).toBe(reference(big));
      expect(Array.from(state, BigInt)).toEqual(big);
    }),
  );
});

test('a path restarts its stream, and a copied state resumes it', () => {
  const stream = deriveRandom(3, 'shard/1');
  expect(stream.uniform()).toBe(deriveRandom(3, 'shard/1').uniform());
  expect(new RandomStream(stream.state.slice()).uniform()).toBe(stream.uniform());
});

test('uniform numbers fill [0, 1) evenly and use all 53 bits', () => {
  const stream = deriveRandom(1, 'uniform');
  const draws = Float64Array.from({ length: 20_000 }, () => stream.uniform()).sort();
  expect(draws.every((x) => x >= 0 && x < 1)).toBe(true);
  // Kolmogorov's distance passes 2/√n with probability 0.0007.
  expect(Math.max(...draws.map((x, i) => Math.abs(x - i / draws.length)))).toBeLessThan(2 / Math.sqrt(draws.length));
  expect(draws.filter((x) => (x * 2 ** 53) % 2 === 1).length / draws.length).toBeCloseTo(0.5, 1);
});

test('streams of similar seeds and paths are uncorrelated', () => {
  const streams = [0, 1, 11].flatMap((seed) =>
    ['', '1', '11', '1/1', 'shard/1', 'shard/2', 'shard/11'].map((path) => {
      const stream = deriveRandom(seed, path);
      return Array.from({ length: 4000 }, () => stream.uniform());
    }),
  );
  streams.forEach((a, i) => {
    for (const b of streams.slice(0, i)) expect(Math.abs(sampleCorrelation(a, b))).toBeLessThan(4.5 / Math.sqrt(4000));
  });
});

test('the first draws of neighbouring shards are uncorrelated', () => {
  const first = Array.from({ length: 1001 }, (_, shard) => deriveRandom(1, `shard/${shard}`).uniform());
  expect(new Set(first).size).toBe(first.length);
  expect(Math.abs(sampleCorrelation(first.slice(1), first.slice(0, -1)))).toBeLessThan(4 / Math.sqrt(1000));
});
