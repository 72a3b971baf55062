import { serialCommunicator, type SparseColumns } from '@ergode/kernel';
import { selectStates } from '@ergode/projector';
import { runExperiment } from '@ergode/runtime';
import { HeapPool } from '@ergode/sparse-vector';
import { naiveHamiltonian, refusalOf } from '@ergode/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hubbardRing, randomIntegrals } from '../../../packages/fermions/test/models';
import { distance, eigenvaluesOf, naiveLevelsOfSpin, stepThrough } from '../../davidson/test/solve';
import { columnsOf } from '../../determinants/test/columns';
import { molecule, plugins, symmetricRows } from '../../fri/test/run';
import { extrapolate } from './extrapolate';
import { secondOrder } from './second-order';
import { selectedCi } from './selected-ci';

const solve = (operator: SparseColumns, options: object, resume = false) =>
  stepThrough(selectedCi, { operator, states: 1, ...options }, resume);

const run = async (operator: object, options: object): Promise<any> =>
  (await runExperiment({ seed: 1, method: { use: 'selected-ci', operator, ...options } }, { plugins })).results;

/** Random integrals with orbital energies far apart, for which perturbation theory holds. */
function gapped(seed: number) {
  const integrals = randomIntegrals(seed, 5, 2, 2, true, 1);
  for (let p = 0; p < 5; p++) integrals.oneBody.alpha[6 * p] += 10 * p;
  return integrals;
}

test('the correction and the choice are those of the naive Hamiltonian, in any number of batches', () => {
  const property = fc.property(fc.nat(), fc.constantFrom(1e9, 2000, 300), (seed, batchBytes) => {
    const integrals = gapped(seed);
    const operator = columnsOf(integrals);
    const { occupations, matrix } = naiveHamiltonian(integrals);
    const names = occupations.map(({ alpha, beta }) =>
      [0, 1, 2, 3, 4].map((p) => '0ud2'[+alpha.includes(p) + 2 * +beta.includes(p)]).join(''),
    );
    const rowsOf = (keys: Uint32Array) =>
      Array.from({ length: keys.length / 2 }, (_, j) => names.indexOf(operator.formatState(keys.subarray(2 * j))));
    const roots = selectStates(operator, serialCommunicator, { size: 12, roots: 1, end: 'lowest' });
    const inside = rowsOf(roots.keys);
    const terms = matrix.flatMap((elements, row) => {
      const coupling = inside.reduce((sum, column, j) => sum + elements[column] * roots.columns[0][j], 0);
      return inside.includes(row) ? [] : [{ row, coupling, first: coupling / (roots.values[0] - elements[row]) }];
    });
    const request = { roots, values: roots.values, outwards: -1, reach: 100, wanted: 7 };
    const { corrections, chosen } = secondOrder(operator, serialCommunicator, new HeapPool(), request, batchBytes);
    expect(corrections[0]).toBeCloseTo(
      terms.reduce((sum, { coupling, first }) => sum + coupling * first, 0),
      12,
    );
    const sizes = (among: typeof terms) => among.map(({ first }) => Math.abs(first)).sort((a, b) => b - a);
    const picked = terms.filter(({ row }) => rowsOf(chosen).includes(row));
    expect(distance(sizes(picked), sizes(terms).slice(0, 7))).toBeLessThan(1e-12);
  });
  fc.assert(property, { numRuns: 10 });
});

test('a whole sector is exact, for one total spin too', () => {
  const integrals = randomIntegrals(2, 5, 2, 2, true, 2);
  const { energy, correction, extrapolatedEnergy } = solve(columnsOf(integrals), {
    size: 999,
    states: 3,
    totalSpin: 0,
  });
  expect(distance(energy, naiveLevelsOfSpin(integrals, 0).slice(0, 3))).toBeLessThan(1e-8);
  expect([correction, extrapolatedEnergy]).toEqual([[0, 0, 0], energy]);
});

test.each([
  [{}, [-76.119948428, -75.753338017]],
  [{ totalSpin: 0 }, [-76.119948428, -75.71546006]],
])("the correction recovers nine tenths of what water's selection misses, with %j", async (options, exact) => {
  const results = await run(molecule('h2o-631g'), { size: 1000, states: 2, ...options });
  exact.forEach((value, j) => {
    const missed = results.variationalEnergy.value[j] - value;
    expect(missed).toBeGreaterThan(0);
    expect(Math.abs(results.energy.value[j] - value)).toBeLessThan(0.1 * missed);
    expect(Math.abs(results.extrapolatedEnergy.value[j] - value)).toBeLessThan(0.1 * missed);
  });
});

test('the dominant eigenvalues of a matrix come from both ends', async () => {
  const rows = symmetricRows(
    Array.from({ length: 40 }, (_, i) => i - 19.3),
    0.02,
  );
  const exact = eigenvaluesOf(rows);
  const { eigenvalue } = await run({ use: 'matrix', rows }, { size: 20, states: 3 });
  expect(distance(eigenvalue.value, [exact[39], exact[0], exact[38]])).toBeLessThan(1e-5);
});

test('the state alone carries a run on, and a poor selection is warned of', () => {
  const operator = columnsOf(hubbardRing(8, 4, 4, 1));
  const results = solve(operator, { size: 64 });
  expect(solve(operator, { size: 64 }, true)).toEqual(results);
  expect(results.warnings).toEqual([expect.stringMatching(/cannot be trusted/)]);
  expect(refusalOf(() => solve(operator, { size: 2, states: 3 })).message).toMatch(/cannot hold 3/);
});

test('the extrapolation follows a line, and declines when the corrections do not shrink', () => {
  const along = (...corrections: number[]) =>
    corrections.map((correction) => ({ value: 5 - correction / 3, correction }));
  expect(extrapolate(along(-8, -4, -2, -1))).toBeCloseTo(5, 12);
  expect([extrapolate(along(-1)), extrapolate(along(-1, -1))]).toEqual([null, null]);
});
