import { mean, rootMeanSquare, sampleStandardDeviation } from 'simple-statistics';
import { expect, test } from 'vitest';
import { molecule, pivotal, runMethod } from '../../plugins/fri/test/run';

const SEEDS = 30;
const FACTOR = 1.5;

const small = { operator: molecule('h2o-sto3g'), trial: { use: 'selected-ci', size: 10 }, iterations: 400 };
const quick = {
  'minimal water, whole columns': { ...small, compressor: pivotal(30) },
  'minimal water, sampled columns': { ...small, compressor: pivotal(60), matrixCompressor: pivotal(400) },
};

const water = { operator: molecule('h2o-631g'), trial: { use: 'selected-ci', size: 300 }, iterations: 300 };
const slow = {
  'water, walkers': { use: 'fciqmc', ...water, walkers: 3000, initiator: 3, iterations: 2000 },
  'water, the last of three states': {
    use: 'subspace-iteration',
    ...water,
    states: 3,
    compressor: pivotal(2000),
    matrixCompressor: pivotal(10000),
    initiator: 1,
    iterations: 600,
  },
  'Hubbard chain, the second state': {
    use: 'subspace-iteration',
    operator: { use: 'hubbard', size: [8], periodic: false, u: 4 },
    states: 2,
    compressor: pivotal(1000),
    iterations: 2000,
  },
  'water, whole columns': { ...water, compressor: pivotal(800) },
  'water, sampled columns': { ...water, compressor: pivotal(3000), matrixCompressor: pivotal(30000), initiator: 1 },
  'neon, sampled columns': {
    operator: molecule('ne-augccpvdz'),
    compressor: pivotal(20000),
    matrixCompressor: pivotal(50000),
    trial: { use: 'selected-ci', size: 5000 },
    initiator: 1,
    iterations: 1500,
  },
};

test.each(Object.entries(process.env.ERGODE_SLOW ? slow : quick))(
  '%s: the reported error matches the scatter over seeds',
  async (name, options) => {
    const runs = [];
    for (let seed = 1; seed <= SEEDS; seed++) {
      const { value, error } = await runMethod('fri', options, seed);
      runs.push({ value: [value].flat().at(-1), error: [error].flat().at(-1) });
    }
    const energies = runs.map(({ value }) => value);
    const scatter = sampleStandardDeviation(energies);
    const ratio = rootMeanSquare(runs.map(({ error }) => error)) / scatter;
    console.log(
      `${name}: mean ${mean(energies).toFixed(7)}, scatter ${scatter.toExponential(2)}, error / scatter ${ratio.toFixed(2)}`,
    );
    expect(ratio).toBeGreaterThan(1 / FACTOR);
    expect(ratio).toBeLessThan(FACTOR);
  },
);
