import { mean, rootMeanSquare, sampleStandardDeviation } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { atom, oscillator, runDmc } from '../../plugins/dmc/test/run';

const SEEDS = 30;
const FACTOR = 1.5;

describe.runIf(process.env.ERGODE_SLOW)('dmc', () => {
  test.each([
    ['plain diffusion', { ...oscillator, walkers: 200, iterations: 5000, timeStep: 0.05 }],
    ['a tiny population', { ...oscillator, walkers: 12, iterations: 20000, timeStep: 0.05 }],
    ['a trial function with a node', { ...oscillator, trial: 'x * exp(-0.4 * x^2)', walkers: 200, iterations: 5000 }],
    ['helium', { atoms: atom('He'), walkers: 100, iterations: 4000 }],
    ['beryllium', { atoms: atom('Be'), basis: 'cc-pvdz', walkers: 64, iterations: 3000, timeStep: 0.02 }],
  ])('%s: the reported error matches the scatter over seeds', async (name, options) => {
    const runs = [];
    for (let seed = 1; seed <= SEEDS; seed++) runs.push(await runDmc(options, seed));
    const energies = runs.map(({ value }) => value);
    const ratio = rootMeanSquare(runs.map(({ error }) => error)) / sampleStandardDeviation(energies);
    const warned = runs.filter(({ warnings }) => warnings.length > 0).length;
    console.log(`${name}: mean ${mean(energies).toFixed(5)}, error / scatter ${ratio.toFixed(2)}, ${warned} runs warn`);
    expect(ratio).toBeGreaterThan(1 / FACTOR);
    expect(ratio).toBeLessThan(FACTOR);
  });
});
