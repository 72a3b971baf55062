import { sparseColumns } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { closeTo, expectRefusal, expectWithinErrors, pivotal, runFri, runMethod } from '../../fri/test/run';
import { heisenberg } from './heisenberg';
import { isingTransfer } from './ising-transfer';
import { buildLattice } from './lattice';

const lowest = async (operator: object, states = 1, options = {}) =>
  (await runMethod('davidson', { operator, states, ...options })).value;
const build = (component: typeof heisenberg | typeof isingTransfer, options: object) => {
  expect(component.provides).toEqual([sparseColumns]);
  return component.create(component.options.parse(options) as never, testContext());
};

test('bonds join each pair of neighbours once, on sides of any length', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 3 });
  const property = fc.property(sizes, fc.boolean(), (size, periodic) => {
    const { sites, bonds } = buildLattice({ size, periodic }, 100);
    const place = (site: number) =>
      size.map((side, axis) => Math.floor(site / size.slice(axis + 1).reduce((a, b) => a * b, 1)) % side);
    const distance = (p: number, q: number) =>
      size.reduce((sum, side, axis) => {
        const apart = Math.abs(place(p)[axis] - place(q)[axis]);
        return sum + (periodic ? Math.min(apart, side - apart) : apart);
      }, 0);
    const pairs = [...Array(sites).keys()].flatMap((q) => [...Array(q).keys()].map((p) => [p, q]));
    expect(bonds.map(String).sort()).toEqual(
      pairs
        .filter(([p, q]) => distance(p, q) === 1)
        .map(String)
        .sort(),
    );
  });
  fc.assert(property, { numRuns: 30 });
});

describe('hubbard', () => {
  test('two sites have the closed form', async () => {
    expect(await lowest({ use: 'hubbard', size: [2], t: 0.7, u: 3 }, 4)).toEqual(
      closeTo([1.5 - Math.hypot(1.5, 1.4), 0, 3, 1.5 + Math.hypot(1.5, 1.4)], 8),
    );
  });

  test('free electrons fill the band, signs round the torus included', async () => {
    // −2 cos kx − 2 cos ky on 3 × 3: one level at −4 and four at −1.
    expect(await lowest({ use: 'hubbard', size: [3, 3], u: 0, electrons: [3, 1] })).toEqual(closeTo([-10], 7));
  });

  test('a key of several words: two free electrons on 35 sites', async () => {
    const { value } = await runFri({
      operator: { use: 'hubbard', size: [7, 5], u: 0, electrons: [1, 1] },
      trial: 'ones',
      start: { entries: [[`2${'0'.repeat(34)}`, 1]] },
      compressor: pivotal(1000),
      iterations: 20,
    });
    expect(value).toBeCloseTo(-8, 9);
  });
});

describe('heisenberg', () => {
  test("a ring of 6 has Hulthén's energy, and one multiplet of spin 3", async () => {
    const ring = { use: 'heisenberg', size: [6] };
    expect(await lowest(ring)).toEqual(closeTo([-1 - Math.sqrt(13) / 2], 8));
    expect(await lowest(ring, 1, { totalSpin: 3 })).toEqual(closeTo([1.5], 8));
    expect(await lowest({ ...ring, j: -2 })).toEqual(closeTo([-3], 8));
  });

  test.each([31, 32, 33, 64, 65])('one magnon on a ring of %i has n/4 − 1 + cos k', async (n) => {
    const energy = n / 4 - 1 + Math.cos((2 * Math.PI * Math.floor(n / 2)) / n);
    expect(await lowest({ use: 'heisenberg', size: [n], up: n - 1 }, 1, { tolerance: 1e-7 })).toEqual(
      closeTo([energy], 8),
    );
  });

  test('the extreme states of a large lattice are the Néel states, then single exchanges', () => {
    const operator = build(heisenberg, { size: [6, 6] });
    const diagonal = new Float64Array(5);
    operator.diagonal(operator.extremeStates('lowest', 5), diagonal);
    expect([...diagonal]).toEqual([-18, -18, -15, -15, -15]);
  });

  test("the sampler's mean is the column", () => {
    const operator = build(heisenberg, { size: [5], j: 3 });
    const { values, ends } = operator.sampler!()(
      operator.parseState('uuudd'),
      Uint32Array.of(10_000),
      deriveRandom(1, 'draws'),
    );
    expect((ends[0] * values[0]) / 10_000).toBeCloseTo(2 * 1.5, 0.7);
  });
});

describe('ising-transfer', () => {
  test.each([2, 31, 32, 33, 64, 65])('a column of %i spins shifts the state, with the stated weights', (spins) => {
    const operator = build(isingTransfer, { spins, temperature: 1.7, field: 0.3 });
    const modulus = 2n ** BigInt(spins);
    const property = fc.property(fc.bigInt(0n, modulus - 1n), (state) => {
      const key = operator.parseState(`${state}`);
      const { keys, values, ends } = operator.list(key);
      const words = operator.keyWords;
      const found = Array.from({ length: ends[0] }, (_, i) => [
        operator.formatState(keys.subarray(i * words, (i + 1) * words)),
        values[i],
      ]);
      const diagonal = new Float64Array(1);
      operator.diagonal(key, diagonal);
      if (diagonal[0] !== 0) found.push([`${state}`, diagonal[0]]);
      const s = (bit: bigint) => 2 * Number(bit & 1n) - 1;
      const weight = (b: bigint) =>
        Math.exp((s(state >> BigInt(spins - 1)) * (s(state >> BigInt(spins - 2)) + s(b) + 0.3)) / 1.7);
      expect(Object.fromEntries(found)).toEqual(
        Object.fromEntries([0n, 1n].map((b) => [`${(2n * state + b) % modulus}`, weight(b)])),
      );
    });
    fc.assert(property, { numRuns: 30, examples: [[0n], [modulus - 1n]] });
  });

  test("above the critical temperature it gives Onsager's partition function, and no magnetisation", async () => {
    const coupling = 2 / 5;
    const angles = Array.from({ length: 32 }, (_, i) => Math.cos((2 * Math.PI * i) / 32));
    const logs = angles.flatMap((a) =>
      angles.map((b) => Math.log(Math.cosh(coupling) ** 2 - Math.sinh(coupling) * (a + b))),
    );
    const operator = { use: 'ising-transfer', spins: 12, temperature: 5 };
    const { results } = await runFri({ operator, compressor: pivotal(500), iterations: 1000 });
    expectWithinErrors(results.eigenvalue, 2 * Math.exp(logs.reduce((a, b) => a + b) / 2048), 5e-3);
    expectWithinErrors(results.upFraction, 0.5, 5e-3);
  });
});

test.each([
  ['operator.electrons', /cannot hold 3/, { use: 'hubbard', size: [2], u: 1, electrons: [3, 0] }],
  ['operator.size', /400 sites/, { use: 'hubbard', size: [20, 20], u: 1 }],
  ['operator.up', /cannot hold 5/, { use: 'heisenberg', size: [4], up: 5 }],
  ['operator.temperature', /overflow/, { use: 'ising-transfer', spins: 4, temperature: 1e-4 }],
])('%s: %s', (option, message, operator) =>
  expectRefusal('fri', { operator, compressor: pivotal(9), iterations: 9 }, option, message),
);
