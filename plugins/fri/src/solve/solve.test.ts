import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { closeTo, expectRefusal, expectWithinErrors, pivotal, runMethod, symmetricRows } from '../../test/run';

/** Nonsymmetric, with a dominant diagonal of both signs. */
const dominant = (size: number, seed: number) =>
  symmetricRows(
    Array.from({ length: size }, (_, i) => (i % 2 ? size : -size) + i / 4),
    0.8,
    seed,
  ).map((row, i) => row.map((value, j) => (j < i ? value / 3 : value)));
const exactly = (rows: number[][], rhs: number[]) => solve(new Matrix(rows), Matrix.columnVector(rhs)).to1DArray();
const system = (rows: number[][], options = {}) => ({
  operator: { use: 'matrix', rows },
  rhs: rows.map((_, i) => 1 + i),
  compressor: pivotal(rows.length),
  iterations: 200,
  ...options,
});

test('without compression it solves any diagonally dominant system, from any start', async () => {
  const property = fc.asyncProperty(
    fc.nat(),
    fc.integer({ min: 1, max: 6 }),
    fc.constantFrom(0.6, 1),
    async (seed, size, relaxation) => {
      const options = system(dominant(size, seed), { relaxation, start: seed % 2 ? 'ones' : undefined });
      const { results, warnings } = await runMethod('fri-solve', options);
      expect([results.solution.value, warnings]).toEqual([closeTo(exactly(options.operator.rows, options.rhs), 9), []]);
    },
  );
  await fc.assert(property, { numRuns: 10 });
});

test.each([{}, { matrixCompressor: pivotal(10) }])(
  'the average of a compressed run is the solution: %j',
  async (extra) => {
    const options = system(dominant(12, 1), {
      compressor: pivotal(3),
      iterations: 6001,
      projections: ['ones'],
      ...extra,
    });
    const { results } = await runMethod('fri-solve', options);
    const exact = exactly(options.operator.rows, options.rhs);
    expectWithinErrors(results.solution, exact, 5e-3);
    expectWithinErrors(
      results.projection,
      exact.reduce((a, b) => a + b),
      2e-2,
    );
  },
);

test('a run too short to converge warns', async () => {
  const { warnings } = await runMethod(
    'fri-solve',
    system([
      [1, -0.999],
      [-0.999, 1],
    ]),
  );
  expect(warnings).toContainEqual(expect.stringMatching(/still drifting/));
});

test.each([
  [
    'operator',
    /zero at the state 1/,
    system([
      [1, 1],
      [1, 0],
    ]),
  ],
  [
    'operator',
    /zero at the state/,
    {
      ...system([[1]]),
      operator: { use: 'heisenberg', size: [4] },
      rhs: { entries: [['udud', 1]] },
      projections: ['ones'],
    },
  ],
  [
    'relaxation',
    /diverges/,
    system([
      [1, 3],
      [3, 1],
    ]),
  ],
  [
    'relaxation',
    /diverges/,
    system([
      [1, 1.02],
      [1.02, 1],
    ]),
  ],
  ['rhs', /3 entries/, system([[1]], { rhs: [1, 2, 3] })],
  ['', /whole solution/, { ...system([[1]]), operator: { use: 'heisenberg', size: [4] } }],
])('%s: %s', (option, message, options) => expectRefusal('fri-solve', options, option, message));
