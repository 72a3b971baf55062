import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { closeTo, expectRefusal, expectWithinErrors, pivotal, runMethod, symmetricRows } from '../../test/run';

const run = (options: object) => runMethod('fri-exponential', options);
const first = { entries: [[0, 1]] };

/** Entry (i, 0) of exp(tA), for a symmetric A. */
function exactly(rows: number[][], t: number, i: number) {
  const { realEigenvalues, eigenvectorMatrix: v } = new EigenvalueDecomposition(new Matrix(rows));
  return realEigenvalues.reduce((sum, value, k) => sum + Math.exp(t * value) * v.get(i, k) * v.get(0, k), 0);
}

test('without compression the time-step error is within 2e-5, at times in any order', async () => {
  const scales = fc.constantFrom(-3, -1, 0.5);
  const property = fc.asyncProperty(
    fc.nat(),
    scales,
    fc.constantFrom(undefined, 0.03, 0.3),
    async (seed, scale, timeStep) => {
      const rows = symmetricRows([-3, 0, 1, 5], 1, seed);
      const at = [4, 0, 0.7, 4];
      const options = { operator: { use: 'matrix', rows }, start: first, projections: [first], compressor: pivotal(4) };
      const { results } = await run({ ...options, at, scale, timeStep, replicas: 2 });
      at.forEach((t, k) =>
        expect(Math.abs(results.projection.value[k][0] / exactly(rows, scale * t, 0) - 1)).toBeLessThan(2e-5),
      );
    },
  );
  await fc.assert(property, { numRuns: 10 });
});

test('a rotation, whose eigenvalues are imaginary', async () => {
  const options = {
    operator: {
      use: 'matrix',
      rows: [
        [0, -1],
        [1, 0],
      ],
    },
    start: [1, 0],
    projections: [
      [1, 0],
      [0, 1],
    ],
  };
  const { results } = await run({ ...options, at: [10], compressor: pivotal(2) });
  expect(results.projection.value).toEqual([closeTo([Math.cos(10), Math.sin(10)], 4)]);
});

test('both schemes are unbiased, and keeping the whole vector lowers the noise', async () => {
  const rows = symmetricRows(
    Array.from({ length: 10 }, (_, i) => -i / 4),
    0.3,
  );
  const options = {
    operator: { use: 'matrix', rows },
    start: first,
    projections: [first, { entries: [[3, 1]] }],
    at: [2],
  };
  const errors = [];
  for (const extra of [{}, { keepFull: true }, { matrixCompressor: pivotal(9) }]) {
    const { results } = await run({ ...options, compressor: pivotal(3), timeStep: 0.2, replicas: 200, ...extra });
    expectWithinErrors(results.projection, [exactly(rows, 2, 0), exactly(rows, 2, 3)], 0.05);
    errors.push(results.projection.error[0][1]);
  }
  expect(errors[1]).toBeLessThan(errors[0] / 2);
});

const growing = {
  operator: {
    use: 'matrix',
    rows: [
      [10, 1],
      [1, 9],
    ],
  },
  start: 'ones',
  projections: ['ones'],
  compressor: pivotal(2),
};

test('too long a step is refused', () =>
  expectRefusal('fri-exponential', { ...growing, at: [1], timeStep: 50 }, 'timeStep', /too long/));

test('an overflow is an error, not a number', () =>
  expect(run({ ...growing, at: [100] })).rejects.toThrow(/too large for a double/));
