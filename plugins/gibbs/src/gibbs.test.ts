import { newChain, randomDraws, totalSize } from '@ergode/chains';
import { deriveRandom } from '@ergode/numerics';
import { memoryFile, refusalOf, testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { determinant, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { finite } from '../../targets/src/finite';
import { ising } from '../../targets/src/ising';
import { truncatedNormal } from '../../targets/src/truncated-normal';
import { gibbs } from './gibbs';
import { metropolisHastings } from './metropolis-hastings';
import { stochasticRows } from './stochastic-matrix';
import { transitionMatrix } from './transition-matrix';

const create = (component: any, options: object = {}) =>
  component.create(component.options.parse(options), testContext());
const bind = (sampler: any, target: any, settings = {}) => sampler.bind(target, { warmup: 0, ...settings });
const times = <T>(count: number, make: (k: number) => T) => Array.from({ length: count }, (_, k) => make(k));

const lattice = create(ising, { rows: 3, columns: 3, beta: 0.3 });
const box = create(truncatedNormal, {
  mean: [0, 1, -1],
  covariance: [
    [1, 0.5, 0.2],
    [0.5, 2, -0.4],
    [0.2, -0.4, 1],
  ],
  lower: [-1, null, 0],
  upper: [2, 1, null],
});
const flip = {
  proposal: [
    [0, 1],
    [1, 0],
  ],
};

/** A chain that is not reversible: flows round random cycles, so that as much enters each state as leaves it. */
function randomChain(random: any, size: number) {
  const flows = times(size, (i) => times(size, (j): number => (i === j ? 1 : 0)));
  for (let cycle = 0; cycle < 4; cycle++) {
    const path = times(3, () => Math.floor(size * random.uniform()));
    const flow = 3 * random.uniform();
    path.forEach((from, k) => (flows[from][path[(k + 1) % 3]] += flow));
  }
  const weights = flows.map((row) => row.reduce((a, b) => a + b));
  return { weights, matrix: flows.map((row, i) => row.map((flow) => flow / weights[i])) };
}

const onFinite = (sampler: (matrix: number[][], random: any) => unknown) => (random: any) => {
  const { weights, matrix } = randomChain(random, 4);
  return [create(finite, { weights }), sampler(matrix, random)];
};

const FINITE: Record<string, (random: any) => any[]> = {
  'transition-matrix': onFinite((matrix) => create(transitionMatrix, { matrix })),
  'metropolis-hastings': onFinite((_, random) =>
    create(metropolisHastings, { proposal: randomChain(random, 4).matrix }),
  ),
  'gibbs on finite': onFinite(() => create(gibbs)),
};
const ALL = {
  ...FINITE,
  'gibbs on ising': () => [lattice, create(gibbs)],
  'metropolis-hastings on ising': () => [lattice, create(metropolisHastings, flip)],
  'gibbs on truncated-normal': () => [box, create(gibbs)],
};

function randomCase(make: (random: any) => any[], seed: number) {
  const random = deriveRandom(seed, 'case');
  const [target, sampler] = make(random);
  const x = new Float64Array(totalSize(target.parameters));
  if (target === box) x.set([random.uniform(), -random.uniform(), random.uniform()]);
  else target.space.draw(x, random);
  const [u, y, v] = times(3, () => random.uniform());
  const updates: any[] = [...bind(sampler, target).permutation().updates(randomDraws(random))];
  return { target, updates, start: { x, u, y, v, logDensity: target.logDensity(x) } };
}

const numbersOf = ({ x, u, y, v }: any): number[] => [u, y, v, ...x];
const stateFrom = ([u, y, v, ...x]: number[]) => ({ x: Float64Array.from(x), u, y, v, logDensity: NaN });

describe.each(Object.entries(ALL))('the map of %s', (_, make) => {
  test('is undone by its inverse, and leaves no stale density', () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const { target, updates, start } = randomCase(make, seed);
        const state = { ...start, x: start.x.slice() };
        for (const update of updates) update.forward(state);
        expect([NaN, target.logDensity(state.x)]).toContainEqual(state.logDensity);
        for (const update of updates.reverse()) update.backward(state);
        expect(numbersOf(state)).toEqual(numbersOf(start).map((each) => expect.closeTo(each, 8)));
      }),
    );
  });

  // y is a fraction of π, so volume is kept where |Jacobian| π(new) / π(old) = 1.
  test('keeps volume', () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const { target, updates, start } = randomCase(make, seed);
        const image = (i: number, h: number) => {
          const state = stateFrom(numbersOf(start).map((each, j) => (i === j ? each + h : each)));
          updates[seed % updates.length].forward(state);
          return numbersOf(state);
        };
        const size = target === box ? 6 : 3;
        const jacobian = times(size, (i) => times(size, (j) => (image(i, 1e-7)[j] - image(i, -1e-7)[j]) / 2e-7));
        const ratio = Math.exp(target.logDensity(stateFrom(image(0, 0)).x) - start.logDensity);
        expect(Math.abs(determinant(new Matrix(jacobian))) * ratio).toBeCloseTo(1, 4);
      }),
      { numRuns: 50 },
    );
  });
});

test('the integer map is a permutation, and its inverse undoes it', () => {
  const permutations = fc.array(fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(permutations, (parts) => {
      const matrix = times(5, (i) => times(5, (j) => parts.filter((part) => part[i] === j).length));
      const sampler = create(transitionMatrix, { matrix, denominator: parts.length });
      const map = bind(sampler, create(finite, { weights: [2, 2, 2, 2, 2] })).integerPermutation();
      const [update] = map.updates();
      const states = times(5 * map.modulus, (k) => stateFrom([Math.floor(k / 5), 0, 0, k % 5]));
      const labels = () => states.map(({ x, u }) => 5 * u + x[0]);
      states.forEach((state) => update.forward(state));
      expect(labels().sort((a, b) => a - b)).toEqual([...states.keys()]);
      states.forEach((state) => update.backward(state));
      expect(labels()).toEqual([...states.keys()]);
    }),
  );
});

describe('the ordinary update', () => {
  test.each(Object.entries(FINITE))('of %s leaves π invariant, over an even grid of uniform numbers', (_, make) => {
    const GRID = 2000;
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const [target, sampler] = make(deriveRandom(seed, 'case'));
        const transition = bind(sampler, target);
        const [before, after] = [new Float64Array(4), new Float64Array(4)];
        target.space.conditional(undefined, 0, before);
        for (let k = 0; k < 4 * GRID; k++) {
          const chain = newChain(Float64Array.of(k % 4));
          transition.step(chain, transition.init(), { uniform: () => ((k >> 2) + 0.5) / GRID });
          after[chain.x[0]] += before[k % 4] / GRID;
        }
        before.forEach((probability, state) => expect(Math.abs(after[state] - probability)).toBeLessThan(4 / GRID));
      }),
      { numRuns: 15 },
    );
  });

  /** The mean of `measure` over each of 20 chains lies within four errors of `exact`. */
  function expectMean(target: any, sampler: any, start: number[], measure: (x: Float64Array) => number, exact: number) {
    const transition = bind(sampler, target);
    const means = times(20, (k) => {
      const [chain, tally, random] = [newChain(Float64Array.from(start)), transition.init(), deriveRandom(k, 'chain')];
      const values = times(2100, () => (transition.step(chain, tally, random), measure(chain.x)));
      return values.slice(100).reduce((a, b) => a + b) / 2000;
    });
    const mean = means.reduce((a, b) => a + b) / 20;
    const error = Math.sqrt(means.reduce((sum, each) => sum + (each - mean) ** 2, 0) / (19 * 20));
    expect(error).toBeLessThan(0.02 * Math.abs(exact));
    expect(Math.abs(mean - exact)).toBeLessThan(4 * error);
  }

  test.each([
    ['gibbs', create(gibbs)],
    [
      'metropolis-hastings',
      create(metropolisHastings, {
        proposal: [
          [1, 3],
          [2, 2],
        ],
        denominator: 4,
      }),
    ],
  ])('of %s gives the Ising energy of a sum over all states', (_, sampler) => {
    const logs = times(512, (bits) => lattice.logDensity(times(9, (i) => ((bits >> i) & 1) * 2 - 1)));
    const exact =
      logs.reduce((sum, log) => sum + log * Math.exp(log), 0) / logs.reduce((sum, log) => sum + Math.exp(log), 0);
    expectMean(
      lattice,
      sampler,
      times(9, () => 1),
      lattice.logDensity,
      exact,
    );
  });

  test('of gibbs gives the mean of a normal distribution cut to a quadrant', () => {
    const quadrant = create(truncatedNormal, {
      mean: [0, 0],
      covariance: [
        [1, 0.5],
        [0.5, 1],
      ],
      lower: [0, 0],
    });
    // (1 + ρ) / (2 √(2π)), over the quadrant's mass of ¼ + arcsin(ρ) / 2π.
    expectMean(quadrant, create(gibbs), [1, 1], (x) => x[0], (3 * 1.5) / (2 * Math.sqrt(2 * Math.PI)));
  });

  test("moves only what is in `on`, and a sampler's own comes first", () => {
    const split = {
      ...box,
      parameters: [
        { name: 'a', shape: [] },
        { name: 'b', shape: [2] },
      ],
    };
    expect(bind(create(gibbs), split, { on: ['b'] }).coordinates).toEqual([1, 2]);
    const transition = bind(create(gibbs, { on: ['a'] }), split, { on: ['b'] });
    const chain = newChain(Float64Array.of(5, 0.5, 0.5));
    transition.step(chain, transition.init(), deriveRandom(1, 'on'));
    expect(chain.x[0]).toBeLessThan(2);
    expect([chain.x[1], chain.x[2], chain.changes]).toEqual([0.5, 0.5, 1]);
  });
});

test('a matrix may come from a file', () => {
  const rows = stochasticRows({ file: memoryFile('moves.csv', '1,2\n3,0\n') }, 3, 'matrix');
  expect(rows.map((row) => [...row])).toEqual([
    [1, 2],
    [3, 0],
  ]);
});

describe('refusals', () => {
  const coin = (weights = [1, 1]) => create(finite, { weights });
  const chainOn = (target: any, matrix: number[][], denominator = 1) =>
    bind(create(transitionMatrix, { matrix, denominator }), target);
  const halves = [
    [0.5, 0.5],
    [0.5, 0.5],
  ];

  test.each([
    [
      /state 1 sums to 0.9,/,
      'matrix.1',
      () =>
        chainOn(coin(), [
          [1, 0],
          [0.4, 0.5],
        ]),
    ],
    [
      /state 0 sums to 2,/,
      'proposal.0',
      () =>
        create(metropolisHastings, {
          proposal: [
            [1, 1],
            [1, 1],
          ],
        }),
    ],
    [
      /negative/,
      'matrix.0',
      () =>
        chainOn(coin(), [
          [2, -1],
          [-1, 2],
        ]),
    ],
    [/square/, 'matrix', () => chainOn(coin(), [[1, 0]])],
    [/2 rows.*3 states/, 'matrix', () => chainOn(coin([1, 1, 1]), halves)],
    [/invariant.*0.25 to 0.5/, 'matrix', () => chainOn(coin([1, 3]), halves)],
    [/invariant.*from 0 to 0.5/, 'matrix', () => chainOn(coin([0, 3]), halves)],
    [/one coordinate/, undefined, () => chainOn(lattice, halves)],
    [/discrete target/, undefined, () => bind(create(metropolisHastings, flip), box)],
    [/conditional/, undefined, () => bind(create(gibbs), { ...box, space: { ...box.space, conditional: undefined } })],
    [
      /uniform/,
      undefined,
      () =>
        chainOn(coin([1, 2]), [
          [1, 0],
          [0, 1],
        ]).integerPermutation(),
    ],
    [/whole numbers/, 'matrix', () => chainOn(coin(), halves).integerPermutation()],
    [
      /whole denominator/,
      'denominator',
      () =>
        chainOn(
          coin(),
          [
            [0.5, 0],
            [0, 0.5],
          ],
          0.5,
        ).integerPermutation(),
    ],
  ])('%s', (message, option, action) => {
    const refusal = refusalOf(action);
    expect(refusal.message).toMatch(message);
    expect(refusal.location.option).toBe(option);
  });
});
