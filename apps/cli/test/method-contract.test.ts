import { join } from 'node:path';
import { Registry } from '@ergode/kernel';
import { loadAll } from '@ergode/runtime';
import { checkMethodContract, type ContractCase } from '@ergode/testkit';
import { expect, test } from 'vitest';
import { molecule, pivotal, plugins, runMethod, symmetricRows } from '../../../plugins/fri/test/run';
import { casesFolder } from './built-command';

interface Row extends ContractCase {
  /** The first step that has results before the end. Without it, none may. */
  firstResult?: number;
  /** The options of a run that ends at that step, and must have the same results. */
  endingThere?: object;
  warns?: RegExp;
}

const hubbard = { use: 'hubbard', size: [4], periodic: false, u: 4 };
const matrix = { use: 'matrix', rows: symmetricRows([4, 5, 6, 7, 8, 9, 10, 11], 0.5) };
const trial = { use: 'selected-ci', size: 8 };
const averaging = (method: ContractCase['method']): Row => ({
  method: { ...method, iterations: 19, burnIn: 1, estimator: 'reblocking' },
  earlier: { iterations: 7, burnIn: 3, estimator: 'bartlett' },
  firstResult: 17,
  endingThere: { iterations: 17 },
});
const climbing = (method: ContractCase['method'], ladder: object): Row => ({
  method: { ...method, iterations: 4, ladder },
  refused: { iterations: 9, burnIn: 2, estimator: 'reblocking' },
});

const fri = { use: 'fri', operator: hubbard, trial, compressor: pivotal(12), matrixCompressor: pivotal(30) };
const fciqmc = { use: 'fciqmc', operator: hubbard, trial, walkers: 100, initiator: 2 };
const subspace = { ...fri, use: 'subspace-iteration', states: 2, compressor: pivotal(25) };
const dmc = { use: 'dmc', variables: ['x'], potential: 'x^4', trial: 'exp(-x^2)', walkers: 65, timeStep: 0.2 };

const model = {
  use: 'model',
  parameters: { a: {}, b: { lower: 0 } },
  model: 'a ~ normal(0, 1)\nb ~ normal(a^2, 1)',
};
const ising = { use: 'ising', rows: 3, columns: 3, beta: 0.3 };
const mcmc = (options: object): Row => ({
  method: {
    use: 'mcmc',
    chains: 2,
    warmup: 2,
    draws: 7,
    errors: 'between-chains',
    estimators: ['summary'],
    ...options,
  },
  earlier: { draws: 3, errors: 'ess', estimators: ['reblocking'] },
});
const importance = { use: 'importance-sampling', target: model, proposal: { use: 'normal', sd: 2 } };

const rows: Record<string, Row> = {
  fri: { ...averaging(fri), refused: { initiator: 1, ladder: { keep: [10, 20] } } },
  'fri, with a ladder that warns': {
    ...climbing({ ...fri, compressor: { use: 'truncate', keep: 1 } }, { keep: [8, 12, 16] }),
    warns: /^At keep 8: This compressor is biased/,
  },
  'fri, with a ladder of split steps': climbing(
    {
      use: 'fri',
      operator: { use: 'periodic-diffusion', particles: 1, external: 'cos(2 * pi * x) * cos(2 * pi * y) / 2' },
      start: { entries: [[[0, 1], 1]] },
      compressor: pivotal(8),
    },
    { timeStep: [0.002, 0.001] },
  ),
  fciqmc: averaging({ ...fciqmc, operator: matrix, trial: 'ones' }),
  'fciqmc, with a ladder': climbing(fciqmc, { walkers: [50, 100] }),
  'subspace-iteration': averaging({ ...subspace, operator: matrix, compressor: pivotal(6), trial: undefined }),
  'subspace-iteration, with a ladder': climbing({ ...subspace, totalSpin: 0 }, { timeStep: [0.02, 0.01] }),
  'fri-solve': averaging({
    use: 'fri-solve',
    operator: matrix,
    rhs: 'ones',
    compressor: pivotal(4),
    projections: ['ones'],
  }),
  'fri-exponential': {
    method: {
      use: 'fri-exponential',
      operator: matrix,
      start: 'ones',
      at: [0.1, 0.2],
      projections: ['ones'],
      compressor: pivotal(4),
      keepFull: true,
      replicas: 4,
    },
    earlier: { replicas: 2 },
    refused: { at: [0.1, 0.3] },
    firstResult: 4,
    endingThere: { replicas: 2 },
  },
  dmc: averaging(dmc),
  'dmc, with a ladder that can stop on its last rung': {
    method: { ...dmc, trial: undefined, iterations: 17, burnIn: 0, ladder: { timeStep: [0.2, 0.1] } },
    refused: { iterations: 20 },
    firstResult: 33,
  },
  'dmc of a molecule': {
    method: { use: 'dmc', atoms: [['He', 0, 0, 0]], basis: '6-31g', multiplicity: 3, walkers: 20, iterations: 3 },
  },
  'davidson, with a spin': {
    method: { use: 'davidson', operator: hubbard, states: 2, totalSpin: 0, maxIterations: 1000 },
    earlier: { maxIterations: 100 },
    refused: { tolerance: 1e-8 },
  },
  'davidson, at both ends': { method: { use: 'davidson', operator: matrix, states: 2, which: 'dominant' } },
  'selected-ci': {
    method: { use: 'selected-ci', operator: molecule('h2o-sto3g'), states: 2, size: 50 },
    refused: { size: 60 },
  },
  'hartree-fock': {
    method: { use: 'hartree-fock', operator: { use: 'molecule', atoms: [['Be', 0, 0, 0]], basis: 'sto-3g' } },
    refused: { tolerance: 1e-3, maxIterations: 7 },
  },
  'mcmc, through a window of warm-up': {
    ...mcmc({ target: model, sampler: { use: 'nuts', metric: 'dense' }, warmup: 20, draws: 21 }),
    refused: { warmup: 30, chains: 3, thin: 2 },
    firstResult: 40,
    endingThere: { draws: 20 },
  },
  'mcmc, with a mixture': mcmc({
    target: model,
    thin: 3,
    sampler: { use: 'mixture', steps: [{ use: 'horowitz', on: ['a'], leapfrogSteps: 3 }, 'rwm', 'hmc'] },
  }),
  'mcmc, on fixed shifts': mcmc({
    target: ising,
    sampler: 'gibbs',
    streams: 'permutation',
    shifts: [0.1, 0.37, 0.6, 0.8],
  }),
  'mcmc, coupled': { ...mcmc({ target: ising, sampler: 'gibbs', streams: 'coupled' }), warns: /coupled/ },
  diagnose: {
    method: { use: 'diagnose', file: join(casesFolder, 'mcmc/stuck.csv'), estimators: ['summary'], errors: 'ess' },
    earlier: { estimators: ['reblocking'], errors: 'between-chains' },
    refused: { discard: 5 },
  },
  'importance-sampling': {
    method: { ...importance, sampler: { use: 'rwm', scale: 1 }, transitions: 3, samples: 2500 },
    earlier: { samples: 300 },
    firstResult: 1,
    endingThere: { samples: 64 },
  },
  'importance-sampling, stratified': {
    method: { ...importance, stratified: true, samples: 300 },
    refused: { samples: 400 },
  },
  'permutation-map, where only the first state meets a NaN': {
    method: {
      use: 'permutation-map',
      target: { use: 'model', parameters: { a: {} }, model: 'target += log(a) - a' },
      sampler: { use: 'rwm', scale: 1 },
      start: { x: [0.5, 3, 4], u: [0.1, 0.2, 0.7], y: [0.3, 0.4, 0.5] },
      shifts: [0.2],
      offsets: [-1],
    },
    refused: { reverse: true },
    warns: /NaN at some proposals/,
  },
};

test('every built-in method has a row, and one with a ladder if it takes one', async () => {
  const methods = Object.values(rows).map(({ method }) => method);
  const covered = new Set(methods.map(({ use, ladder }) => (ladder ? `${use} with a ladder` : use)));
  const wanted = new Registry(await loadAll(plugins))
    .components('method')
    .flatMap(({ name, options }) => ('ladder' in (options as any).shape ? [name, `${name} with a ladder`] : [name]));
  expect([...covered].sort()).toEqual(wanted.sort());
});

test.each(Object.entries(rows))('%s', async (_, row) => {
  const { document, early } = await checkMethodContract(row, plugins);
  if (row.warns) expect(document.warnings).toContainEqual(expect.stringMatching(row.warns));
  const first = early.findIndex((results) => Object.keys(results).length > 0);
  expect(first + 1).toBe(row.firstResult ?? 0);
  if (!row.endingThere) return;
  const { results } = await runMethod(row.method.use, { ...row.method, ...row.endingThere });
  expect(early[first]).toEqual(results);
});
