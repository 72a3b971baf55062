import { type Random, Registry, RunError } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compressorsPlugin, multinomial, pivotal, rounding, stratified, systematic, truncate } from './index';

const components = { pivotal, systematic, stratified, rounding, multinomial, truncate };
type Name = keyof typeof components;
const context = testContext();
const create = (name: Name) => components[name].create({ keep: 1 }, context);

function compressed(name: Name, input: ArrayLike<number>, budget: number, random: Random) {
  const values = Float64Array.from(input);
  create(name).compress(values, budget, random);
  return values;
}

const nonzeros = (values: ArrayLike<number>) => Array.from(values).filter((value) => value !== 0).length;
const norm = (values: ArrayLike<number>) => Array.from(values).reduce((sum, value) => sum + Math.abs(value), 0);

/** The size of one sample, by Lim and Weare's (42) on a sorted copy. */
function threshold(values: number[], budget: number) {
  const sizes = values.map(Math.abs).sort((a, b) => b - a);
  for (let exact = 0; ; exact++) {
    const unit = norm(sizes.slice(exact)) / (budget - exact);
    if (exact === sizes.length || sizes[exact] <= unit) return unit;
  }
}

/** A stream that repeats the given words, to reach the draws where rounding matters. */
function repeating(words: number[]): Random {
  let next = 0;
  const uint32 = () => words[next++ % words.length];
  return { state: new Uint32Array(4), uint32, uniform: () => (uint32() / (2 ** 32 - 1)) * (1 - 2 ** -53) };
}

const tie = fc.constantFrom(0, 0, 1, -1, 0.1, -0.1, 0.5, 1 / 3, -2 / 3, 1 - 2 ** -53, 1 + 2 ** -52);
const ordinary = fc.integer({ min: -1e6, max: 1e6 }).map((each) => each / 999_983);
const wide = fc.tuple(ordinary, fc.integer({ min: -30, max: 30 })).map(([value, power]) => value * 10 ** power);
const vector = fc.oneof(
  ...[tie, ordinary, wide, fc.oneof(tie, wide)].map((entry) => fc.array(entry, { maxLength: 60, size: 'max' })),
);
const scaled = fc
  .tuple(vector, fc.constantFrom(1, 1, 1e-270, 1e270))
  .map(([values, scale]) => values.map((value) => value * scale));
const budgets = fc.integer({ min: 1, max: 30 });
const streams = fc.oneof(
  fc.nat().map((seed) => deriveRandom(seed, 'test')),
  fc.array(fc.constantFrom(0, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1), { minLength: 1, maxLength: 5 }).map(repeating),
);

function expectUnbiased(name: Name, input: number[], budget: number, repeats: number) {
  const random = deriveRandom(budget, name);
  const { compress } = create(name);
  const unit = name === 'multinomial' ? norm(input) / budget : threshold(input, budget);
  const values = new Float64Array(input.length);
  const drift = new Float64Array(input.length);
  for (let repeat = 0; repeat < repeats; repeat++) {
    values.set(input);
    compress(values, budget, random);
    for (let i = 0; i < values.length; i++) drift[i] += values[i] - input[i];
  }
  input.forEach((value, i) => {
    // No scheme's count of an entry has more variance than a Poisson count.
    const bound = 5 * Math.sqrt(repeats * Math.abs(value) * unit) + 5 * unit;
    expect(Math.abs(drift[i])).toBeLessThanOrEqual(bound);
  });
}

describe.each(['pivotal', 'systematic', 'stratified', 'rounding', 'multinomial'] as const)('%s', (name) => {
  test('keeps its promises on count, norm, signs and large entries', () => {
    fc.assert(
      fc.property(scaled, budgets, streams, (input, budget, random) => {
        const output = compressed(name, input, budget, random);
        expect(input.every((value, i) => output[i] === 0 || Math.sign(output[i]) === Math.sign(value))).toBe(true);
        if (name !== 'rounding') {
          expect(nonzeros(output)).toBeLessThanOrEqual(budget);
          expect(Math.abs(norm(output) - norm(input))).toBeLessThanOrEqual(1e-13 * norm(input));
        }
        if (name === 'pivotal' || name === 'systematic')
          expect(nonzeros(output)).toBe(Math.min(budget, nonzeros(input)));
        if (name === 'multinomial') return;
        const limit = nonzeros(input) <= budget ? 0 : threshold(input, budget) * (1 + 1e-12);
        expect(input.every((value, i) => Math.abs(value) <= limit || output[i] === value)).toBe(true);
      }),
      { numRuns: 1000 },
    );
  });

  test('has no bias', () => {
    fc.assert(
      fc.property(vector, budgets, (input, budget) => expectUnbiased(name, input, budget, 2000)),
      { numRuns: 30 },
    );
  });

  test.each([
    [[0.5, -0.5 + 2 ** -53, 1 + 2 ** -52, 0.25, 0, -0.75, 0.3, 0.7, 0], 4],
    [[0, 0.3, 1, -1, 0.9, 0.001, 0.799, 1, 0, 0], 5],
    [[1, 1, 0.5, 0.5, -1], 4],
  ])('has no bias with entries at the threshold: %j', (input, budget) => expectUnbiased(name, input, budget, 50_000));

  test('takes a vector whose norm overflows, and one of subnormal numbers', () => {
    for (const size of [1e307, 3 * Number.MIN_VALUE]) {
      const input = Array.from({ length: 100 }, (_, i) => (i % 2 ? size : -size));
      const output = compressed(name, input, 40, deriveRandom(1, name));
      expect(output.every(Number.isFinite)).toBe(true);
      if (name === 'pivotal' || name === 'systematic') expect(nonzeros(output)).toBe(40);
      else expect(nonzeros(output)).toBeGreaterThan(20);
    }
  });

  test.each([NaN, Infinity])('fails on %d', (bad) => {
    expect(() => compressed(name, [1, bad, 2, 3], 2, deriveRandom(1, name))).toThrow(RunError);
  });
});

test.each(['pivotal', 'systematic'] as const)('%s loses no sample to the rounding of a long sum', (name) => {
  for (const word of [0, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1]) {
    for (const size of [0.1, 1 / 3, 0.7]) {
      const input = new Float64Array(100_003).fill(size, 0, 100_000);
      for (const budget of [33_333, 99_999]) {
        const output = compressed(name, input, budget, repeating([word]));
        expect(output.reduce((count, value, i) => count + +(value > 0 && input[i] > 0), 0)).toBe(budget);
      }
    }
  }
});

test.each(['pivotal', 'systematic'] as const)('%s keeps its count among subnormal numbers', (name) => {
  const multiples = fc.array(fc.integer({ min: -3, max: 3 }), { maxLength: 80, size: 'max' });
  fc.assert(
    fc.property(multiples, budgets, streams, (counts, budget, random) => {
      const input = counts.map((count) => count * Number.MIN_VALUE);
      expect(nonzeros(compressed(name, input, budget, random))).toBe(Math.min(budget, nonzeros(input)));
    }),
    { numRuns: 500 },
  );
});

test.each(['pivotal', 'rounding'] as const)(
  '%s treats distant entries independently, within and across lanes',
  (name) => {
    const random = deriveRandom(1, 'pairs');
    const together = new Float64Array(12);
    for (let repeat = 0; repeat < 20_000; repeat++) {
      const output = compressed(name, new Float64Array(12).fill(0.5), 6, random);
      output.forEach((value, i) => (together[i] += (value * output[1]) / 20_000));
    }
    for (const share of together.subarray(2)) expect(Math.abs(share - 0.25)).toBeLessThan(0.014);
  },
);

test('pivotal gives each whole sample the probability that the duels of Deville and Tillé (1998) do', () => {
  const chances = [0.3, 0.5, 0.6, 0.2, 0.9, 0.1, 0.4];
  const exact = new Map<number, number>();
  const duel = (holder: number, held: number, next: number, sample: number, weight: number): void => {
    if (next === chances.length) {
      const whole = held > 0.5 ? sample | (1 << holder) : sample;
      return void exact.set(whole, (exact.get(whole) ?? 0) + weight);
    }
    const sum = held + chances[next];
    const wins = sum < 1 ? held / sum : (1 - chances[next]) / (2 - sum);
    for (const [winner, loser, share] of [
      [holder, next, wins],
      [next, holder, 1 - wins],
    ]) {
      if (sum < 1) duel(winner, sum, next + 1, sample, weight * share);
      else duel(loser, sum - 1, next + 1, sample | (1 << winner), weight * share);
    }
  };
  duel(0, chances[0], 1, 0, 1);

  const random = deriveRandom(1, 'duels');
  const counts = new Float64Array(2 ** chances.length);
  for (let repeat = 0; repeat < 100_000; repeat++) {
    counts[compressed('pivotal', chances, 3, random).reduce((sample, value, i) => sample | (+(value > 0) << i), 0)]++;
  }
  counts.forEach((count, sample) => {
    const expected = 100_000 * (exact.get(sample) ?? 0);
    expect(Math.abs(count - expected)).toBeLessThanOrEqual(4.5 * Math.sqrt(expected));
  });
});

describe('variance', () => {
  const meanSquare = (name: Name, input: number[], budget: number, measure: (change: Float64Array) => number) => {
    const random = deriveRandom(1, name);
    let sum = 0;
    for (let i = 0; i < 2000; i++) sum += measure(compressed(name, input, budget, random).map((x, j) => x - input[j]));
    return sum / 2000;
  };

  test('three schemes reach the least square error, Σ |x| (unit − |x|); stratified and multinomial do not', () => {
    const input = Array.from({ length: 90 }, (_, i) => Math.sin(i * i) / (1 + (i % 9)));
    const unit = threshold(input, 30);
    const least = norm(input.map((x) => x * Math.max(0, unit - Math.abs(x))));
    const excess = (name: Name) => meanSquare(name, input, 30, (change) => norm(change.map((x) => x * x))) / least;
    for (const name of ['pivotal', 'systematic', 'rounding'] as const) expect(excess(name)).toBeCloseTo(1, 1);
    expect(excess('stratified')).toBeGreaterThan(1.05);
    expect(excess('multinomial')).toBeGreaterThan(2 * excess('stratified'));
  });

  test('systematic resonates with a periodic vector, and pivotal does not', () => {
    const input = Array.from({ length: 100 }, (_, i) => (-1) ** i);
    const varianceOfSum = (name: Name) => meanSquare(name, input, 50, (change) => change.reduce((a, b) => a + b) ** 2);
    expect(varianceOfSum('systematic')).toBeCloseTo(100 ** 2);
    expect(varianceOfSum('pivotal') / (50 * 2 ** 2)).toBeCloseTo(1, 0.5);
  });
});

test('truncate leaves the largest entries, and the first of equal ones', () => {
  fc.assert(
    fc.property(scaled, budgets, (input, budget) => {
      const order = input.map((_, i) => i).sort((i, j) => Math.abs(input[j]) - Math.abs(input[i]));
      const expected = input.map((value, i) => (order.indexOf(i) < budget ? value : 0));
      expect([...compressed('truncate', input, budget, repeating([0]))]).toEqual(expected);
    }),
  );
});

test('the plugin offers six compressors, and tells the engine how to share out a budget', () => {
  expect(new Registry([compressorsPlugin]).components('compressor').map(({ name }) => name)).toEqual(
    Object.keys(components),
  );
  expect(create('multinomial').allocation).toBe('multinomial');
  expect(create('truncate')).toMatchObject({ allocation: 'largest', biased: true });
  for (const keep of [0, 1.5, undefined]) expect(pivotal.options.safeParse({ keep }).success).toBe(false);
});
