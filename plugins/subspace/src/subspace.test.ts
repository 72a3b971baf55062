import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import {
  closeTo,
  expectRefusal,
  expectWithinErrors,
  molecule,
  pivotal,
  runMethod,
  symmetricRows,
} from '../../fri/test/run';

const run = (options: object, seed = 1) => runMethod('subspace-iteration', options, seed);
const matrix = (rows: number[][]) => ({ use: 'matrix', rows });
const spectrum = (rows: number[][]) =>
  new EigenvalueDecomposition(new Matrix(rows)).realEigenvalues.sort((a, b) => a - b);
const unit = (state: number) => ({ entries: [[state, 1]] });

/** By diagonalisation. The second is a triplet. */
const WATER = [-75.012647119, -74.511011002, -74.414490591];
const water = {
  operator: molecule('h2o-sto3g'),
  states: 3,
  compressor: pivotal(60),
  trial: { use: 'selected-ci', size: 40 },
  iterations: 600,
};
const nitrogen = molecule('n2-sto3g', { frozen: 2 });

describe('a random run on water', () => {
  test.each([
    ['whole columns', {}],
    ['sampled columns', { compressor: pivotal(133), matrixCompressor: pivotal(600) }],
    ['an active space', { trial: { use: 'active-space', electrons: 6, orbitals: 5 } }],
    ['no damping and constant orthogonalisation', { damping: 1, orthogonalizeEvery: 1 }],
  ])('finds and labels three levels with %s', async (_, options) => {
    const { results } = await run({ ...water, ...options });
    expectWithinErrors(results.energy, WATER, 2e-3);
    expectWithinErrors(results.excitation, [WATER[1] - WATER[0], WATER[2] - WATER[0]], 2e-3);
    expect(results.excitationEv.value[0] / results.excitation.value[0]).toBeCloseTo(27.211386, 5);
    expect(results.label.value.map((label: string) => label.split(' ')[0])).toEqual(['singlet', 'triplet', 'singlet']);
    expect(results.leading.value[0]).toMatch(/^0\.9\d \|2220220>$/);
    expect(results.conditionNumber.value).toBeLessThan(2);
  });

  test.each([
    [0, [WATER[0], WATER[2]]],
    [1, [WATER[1]]],
  ])('keeps to the total spin %i under noise', async (totalSpin, exact) => {
    const sampled = {
      compressor: pivotal(133),
      matrixCompressor: pivotal(600),
      trial: { use: 'selected-ci', size: 20 },
    };
    const { results } = await run({ ...water, ...sampled, totalSpin, states: exact.length });
    expectWithinErrors(results.energy, exact, 2e-3);
    expect(results.spinSquared.value).toEqual(
      closeTo(
        exact.map(() => totalSpin * (totalSpin + 1)),
        2,
      ),
    );
  });

  test('warns when keep is too small', async () => {
    const { warnings } = await run({ ...water, compressor: pivotal(4), iterations: 3000 });
    expect(warnings).toContainEqual(expect.stringMatching(/sinks into its noise/));
  });
});

describe('an exact run', () => {
  test("skips nitrogen's quintet among the singlets", async () => {
    const { value } = await run({
      operator: nitrogen,
      states: 3,
      totalSpin: 0,
      compressor: pivotal(400),
      iterations: 20,
    });
    expect(value).toEqual(closeTo([-107.652703794, -106.956402477, -106.93924823], 7));
  });

  test('gives the eigenvalues of any symmetric matrix at either end, up to all of them', async () => {
    const ends = fc.constantFrom('lowest', 'highest');
    const property = fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 5 }), ends, async (seed, states, which) => {
      const rows = symmetricRows([0, 2, 4, 6, 8], 0.5, seed);
      const trial = Array.from({ length: states }, (_, j) => unit(which === 'lowest' ? j : 4 - j));
      const { value } = await run({
        operator: matrix(rows),
        states,
        which,
        trial,
        compressor: pivotal(5),
        iterations: 400,
        burnIn: 300,
      });
      const exact = which === 'lowest' ? spectrum(rows) : spectrum(rows).reverse();
      expect(value).toEqual(closeTo(exact.slice(0, states), 7));
    });
    await fc.assert(property, { numRuns: 8 });
  });

  test('repeats a degenerate level, and warns when the states end inside one', async () => {
    // One magnon on a ring of 6: 1/2 + cos k.
    const ring = { operator: { use: 'heisenberg', size: [6], up: 1 }, compressor: pivotal(6), iterations: 40 };
    const whole = await run({ ...ring, states: 3 });
    expect([whole.value, whole.warnings]).toEqual([closeTo([-0.5, 0, 0], 9), []]);
    expect((await run({ ...ring, states: 2 })).warnings).toEqual([expect.stringMatching(/Set "states" to 3/)]);
  });

  test('warns of a complex pair', async () => {
    const rows = [
      [5, 0, 0],
      [1, 2, -1],
      [0, 1, 2],
    ];
    const { value, warnings } = await run({
      operator: matrix(rows),
      states: 3,
      compressor: pivotal(3),
      iterations: 40,
    });
    expect(value).toEqual(closeTo([5, 2, 2], 7));
    expect(warnings).toContainEqual(expect.stringMatching(/imaginary part of 1\.0/));
  });

  test('warns when the vectors are never orthogonalised', async () => {
    const options = { operator: matrix(symmetricRows([0, 2, 4, 6], 0.5)), which: 'lowest', trial: [unit(0), unit(1)] };
    const { warnings } = await run({
      ...options,
      states: 2,
      compressor: pivotal(4),
      iterations: 40,
      orthogonalizeEvery: 1000,
    });
    expect(warnings).toContainEqual(expect.stringMatching(/condition number/));
  });
});

test('a nonsymmetric matrix larger than the trial block gives its dominant eigenvalues, a negative one too', async () => {
  // Triangular, so its eigenvalues are its diagonal elements.
  const diagonal = Array.from({ length: 230 }, (_, i) => [4, -3.5, 3][i] ?? Math.sin(i));
  const rows = diagonal.map((d, i) =>
    diagonal.map((_, j) => (i === j ? d : j < 3 && i > j ? 0.05 * Math.cos(i + j) : +(i === j + 1) / 2)),
  );
  const { value } = await run({ operator: matrix(rows), states: 3, compressor: pivotal(100), iterations: 200 });
  expect(value).toEqual(closeTo([4, -3.5, 3], 4));
});

const plain = {
  operator: matrix([
    [1, 1],
    [1, 3],
  ]),
  states: 2,
  compressor: pivotal(2),
  iterations: 10,
};

test.each([
  ['states', /holds only 2 states/, { ...plain, states: 3 }],
  ['states', /1 state of total spin 3/, { ...water, operator: { use: 'heisenberg', size: [6] }, totalSpin: 3 }],
  ['totalSpin', /impossible/, { ...water, totalSpin: 0.5 }],
  ['totalSpin', /no total spin/, { ...plain, totalSpin: 0 }],
  ['trial', /1 trial vectors for 2/, { ...plain, trial: [[1, 0]] }],
  [
    'trial',
    /combination/,
    {
      ...plain,
      trial: [
        [1, 1],
        [2, 2],
      ],
    },
  ],
  ['trial', /one end/, { ...plain, trial: 'selected-ci' }],
  ['trial', /too few for 3/, { ...water, trial: 'reference' }],
  ['trial', /whole pairs/, { ...water, trial: { use: 'active-space', electrons: 3, orbitals: 4 } }],
  ['trial', /from 2 to 4 orbitals/, { ...water, trial: { use: 'active-space', electrons: 4, orbitals: 9 } }],
  ['timeStep', /unstable/, { ...water, timeStep: 1 }],
  ['timeStep', /For 2 states/, { ...plain, which: 'lowest', timeStep: 0.45 }],
])('%s: %s', (option, message, options) => expectRefusal('subspace-iteration', options, option, message));

test('an active space that cuts a degenerate shell warns', async () => {
  const options = { operator: nitrogen, states: 1, compressor: pivotal(400), iterations: 2 };
  const cuts = async (orbitals: number) =>
    (await run({ ...options, trial: { use: 'active-space', electrons: 6, orbitals } })).warnings.some((each) =>
      /degenerate/.test(each),
    );
  expect([await cuts(4), await cuts(5)]).toEqual([true, false]);
});

test.each(['davidson', 'selected-ci'])('changing only "use" to %s gives the exact levels', async (use) => {
  const { value, warnings } = await runMethod(use, water);
  expect([value, warnings]).toEqual([
    closeTo(WATER, 7),
    [`The method "${use}" ignores these options: compressor, trial, iterations.`],
  ]);
});
