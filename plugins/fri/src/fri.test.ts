import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { pivotal as pivotalComponent } from '@ergode/plugin-compressors';
import { autocorrelationTime } from '@ergode/plugin-estimators';
import { fcidump } from '@ergode/plugin-fcidump';
import { testContext } from '@ergode/testkit';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { exampleFile } from '../../../packages/fermions/test/models';
import { scratchFolders } from '../../../packages/runtime/test/workspace';
import { columnsOf } from '../../determinants/test/columns';
import { EXACT, molecule, pivotal, runFri, symmetricRows } from '../test/run';
import { fri } from './eigenvalue/fri';

const folderOf = scratchFolders();

const symmetric = symmetricRows([-3, -1, 0, 0.5, 1, 2, 3, 6], 0.4);
const skewed = symmetric.map((row, i) => row.map((x, j) => (i < j ? 1.3 * x : x)));
const negated = (rows: number[][]) => rows.map((row) => row.map((x) => -x));
const exactly = (rows: number[][], options = {}) =>
  runFri({ operator: { use: 'matrix', rows }, compressor: pivotal(100), iterations: 800, ...options });
const dot = (a: number[], b: number[]) => a.reduce((sum, x, i) => sum + x * b[i], 0);

function eigenpair(rows: number[][], which: string) {
  const { realEigenvalues: values, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(rows));
  const ranks = values.map((x) => (which === 'lowest' ? -x : which === 'highest' ? x : Math.abs(x)));
  const at = ranks.indexOf(Math.max(...ranks));
  return { value: values[at], vector: eigenvectorMatrix.getColumn(at) };
}

const water = {
  operator: molecule('h2o-sto3g'),
  compressor: pivotal(40),
  trial: { use: 'selected-ci', size: 10 },
  iterations: 600,
};

function expectWater({ value, error }: { value: number; error: number }, maxError: number) {
  expect(error).toBeGreaterThan(0);
  expect(error).toBeLessThan(maxError);
  expect(Math.abs(value - EXACT['h2o-sto3g'])).toBeLessThan(4 * error);
}

describe.each([
  ['symmetric', symmetric],
  ['negated symmetric', negated(symmetric)],
  ['nonsymmetric', skewed],
  ['negated nonsymmetric', negated(skewed)],
])('a %s matrix', (_, rows) => {
  test.each(['dominant', 'lowest', 'highest'])('gives its %s eigenvalue and projections', async (which) => {
    const exact = eigenpair(rows, which);
    const ones = rows.map(() => 1);
    const ramp = rows.map((_, i) => i - 2);
    for (const trial of ['ones', ramp.map((x) => x + 5)]) {
      const projections = [ramp, 'ones', { entries: [[3, 2]] }];
      const { value, results, warnings } = await exactly(rows, { which, trial, projections });
      const scale = dot(exact.vector, typeof trial === 'string' ? ones : trial);
      const expected = [dot(ramp, exact.vector), dot(ones, exact.vector), 2 * exact.vector[3]];
      expect(value).toBeCloseTo(exact.value, 9);
      expect(results.projection.value).toEqual(expected.map((each) => expect.closeTo(each / scale, 8)));
      expect(warnings).toEqual([]);
    }
  });
});

describe('trial and start', () => {
  const list = [3, 1, 0, 0, 1, 0, 0, 2];
  const mtx = `%%MatrixMarket matrix array real general\n8 1\n${list.join('\n')}\n`;
  const file = join(folderOf({ 'v.mtx': mtx }), 'v.mtx');
  const entries = list.map((value, state) => [state, value]).filter(([, value]) => value);
  const quotient = (left: number[], right: number[]) =>
    dot(
      left,
      symmetric.map((row) => dot(row, right)),
    ) / dot(left, right);

  test.each([[list], [{ file }], [{ entries }]])('may be %j', async (vector) => {
    const { value, results } = await exactly(symmetric, { which: 'lowest', trial: vector });
    expect(results.trialEigenvalue.value).toBeCloseTo(quotient(list, list), 12);
    expect(value).toBeCloseTo(eigenpair(symmetric, 'lowest').value, 9);
    const first = await exactly(symmetric, { start: vector, iterations: 1 });
    expect(first.value).toBeCloseTo(quotient(new Array(8).fill(1), list), 12);
  });

  test.each(['reference', 'selected-ci', { use: 'selected-ci', size: 3 }])('the trial may be %j', async (trial) => {
    for (const which of ['dominant', 'lowest', 'highest']) {
      const { value, warnings } = await exactly(negated(symmetric), { which, trial, start: 'ones' });
      expect(value).toBeCloseTo(eigenpair(negated(symmetric), which).value, 9);
      expect(warnings).toEqual([]);
    }
  });

  test('may name determinants', async () => {
    const hartreeFock = { entries: [['2220220', 1]] };
    const run = await runFri({ ...water, trial: hartreeFock, start: hartreeFock, projections: [hartreeFock] });
    expect(run.results.trialEnergy.value).toBeCloseTo(-74.96306313, 8);
    expect(run.results.projection.value).toEqual([expect.closeTo(1, 12)]);
    expectWater(run, 1e-3);
  });
});

describe('a random run', () => {
  const unbiased = ['pivotal', 'systematic', 'stratified', 'rounding', 'multinomial'];

  test.each(unbiased)('finds the energy with %s as the compressor', async (use) => {
    expectWater(await runFri({ ...water, compressor: { use, keep: use === 'multinomial' ? 20000 : 35 } }), 1e-3);
  });

  test.each(unbiased)('finds the energy with %s as the matrix compressor', async (use) => {
    const run = await runFri({ ...water, compressor: pivotal(100), matrixCompressor: { use, keep: 400 } });
    expectWater(run, 1e-3);
    expect(Math.abs(run.results.samplesPerStep.value / 400 - 1)).toBeLessThan(0.25);
  });

  test('gets the same mean and a like error from reblocking', async () => {
    const options = { ...water, iterations: 2000, burnIn: 200 };
    const [windowed, blocked] = [await runFri(options), await runFri({ ...options, estimator: 'reblocking' })];
    expect(blocked.value).toBe(windowed.value);
    expect(blocked.error).not.toBe(windowed.error);
    expect(Math.abs(Math.log(blocked.error / windowed.error))).toBeLessThan(Math.log(1.5));
  });

  test.each([false, true])('continues from a cloned state to the same bits (sampled columns: %s)', (sampled) => {
    const create = () => {
      const context = testContext(7);
      const operator = columnsOf(fcidump.create({ file: exampleFile('h2o-631g'), frozen: 0 }, context).integrals());
      const compressor = pivotalComponent.create({ keep: 300 }, context);
      const matrixCompressor = sampled ? pivotalComponent.create({ keep: 20000 }, context) : undefined;
      const estimator = autocorrelationTime.create({ window: 5, tolerance: 50 }, context);
      return fri.create({ operator, compressor, matrixCompressor, estimator, initiator: 1, iterations: 24 }, context);
    };
    const finish = (method: ReturnType<typeof create>, from: typeof state) => {
      const rows = [];
      while (!method.progress(from).done) rows.push(method.step(from));
      return { rows, results: method.result(from) };
    };
    const first = create();
    const state = first.init();
    for (let step = 0; step < 12; step++) first.step(state);
    const copy = structuredClone(state);
    expect(copy).toStrictEqual(state);
    expect(Object.keys(state.shards).length).toBeGreaterThan(1);
    expect(first.runningEstimate!(state)!.value).toBeCloseTo(EXACT['h2o-631g'], 1);
    expect(finish(create(), copy)).toEqual(finish(first, state));
  });
});

describe('an exact run', () => {
  test.each([
    ['psi4-oh-uhf', -74.3871847441],
    ['fortran-beh2', -15.5951175626],
    ['zero-based-bh', -24.8018948752],
    ['minimal-h4', -2.1859388968],
  ])('gives the full CI energy of %s', async (name, energy) => {
    const file = fileURLToPath(new URL(`../../fcidump/fixtures/${name}.fcidump`, import.meta.url));
    const { value, warnings } = await runFri({
      operator: { use: 'fcidump', file },
      compressor: pivotal(1000),
      iterations: 40,
    });
    expect(value).toBeCloseTo(energy, 8);
    expect(warnings).toEqual([]);
  });

  test.each([{ compressor: pivotal(200) }, { compressor: pivotal(200), matrixCompressor: pivotal(1e5) }])(
    'converges from one determinant with no warning: %j',
    async (options) => {
      const { value, warnings } = await runFri({ ...water, trial: 'reference', iterations: 4000, ...options });
      expect(value).toBeCloseTo(EXACT['h2o-sto3g'], 8);
      expect(warnings).toEqual([]);
    },
  );

  test.each([2.5, -2.5, 0])('gives the one entry %d of a 1 × 1 matrix', async (entry) => {
    for (const which of entry === 0 ? ['lowest', 'highest'] : ['dominant', 'lowest', 'highest']) {
      for (const trial of ['ones', 'selected-ci']) {
        const run = await exactly([[entry]], { which, trial, iterations: 20 });
        expect(run).toMatchObject({ value: expect.closeTo(entry, 12), error: expect.closeTo(0, 12), warnings: [] });
      }
    }
  });

  test('does not warn of an eigenvalue or a projection that is zero', async () => {
    const laplacian = [
      [0.1, -0.1, 0],
      [-0.1, 0.4, -0.3],
      [0, -0.3, 0.3],
    ];
    for (const trial of ['ones', 'selected-ci', [3, 2, 1]]) {
      const run = await exactly(laplacian, { which: 'lowest', trial, start: [1, 0, 0], projections: [[1, 0, -1]] });
      expect([run.value, ...run.results.projection.value]).toEqual([expect.closeTo(0, 12), expect.closeTo(0, 12)]);
      expect(run.warnings).toEqual([]);
    }
  });

  test.each([1, 2])('of %i steps has a value, and says only that it is too short for an error', async (iterations) => {
    const run = await runFri({ ...water, trial: 'selected-ci', compressor: pivotal(200), iterations });
    expect(run.value).toBeCloseTo(EXACT['h2o-sto3g'], 8);
    expect(run).toMatchObject({ error: null, warnings: [expect.stringMatching(/too short/)] });
  });
});
