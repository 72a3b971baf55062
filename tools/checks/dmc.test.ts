import { mean, rootMeanSquare, sampleStandardDeviation } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { atom, diatomic, oscillator, runDmc } from '../../plugins/dmc/test/run';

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

  // The references are exact, except for Be and Ne, where they are fixed-node energies with Hartree-Fock nodes.
  // `bias` allows for the time step, and for the nodes of a finite basis.
  test.each([
    ['H₂⁺', { atoms: diatomic('H', 'H', 2), charge: 1, timeStep: 0.02 }, -0.602634, 0],
    ['triplet He', { atoms: atom('He'), multiplicity: 3, basis: 'aug-cc-pvdz', timeStep: 0.02 }, -2.175229, 2e-4],
    ['Li', { atoms: atom('Li'), basis: 'cc-pvtz' }, -7.47806, 2e-4],
    ['Be', { atoms: atom('Be'), basis: 'cc-pvtz' }, -14.6571, 5e-4],
    ['LiH', { atoms: diatomic('Li', 'H', 3.015), basis: 'cc-pvtz' }, -8.070548, 5e-4],
    ['Ne', { atoms: atom('Ne'), basis: 'cc-pvtz', timeStep: 0.002, iterations: 5000 }, -128.9231, 3e-3],
  ])('%s has its published energy', async (name, options, reference, bias) => {
    const { value, error, warnings } = await runDmc({ walkers: 500, iterations: 10000, timeStep: 0.01, ...options });
    console.log(`${name}: ${value.toFixed(5)} ± ${error.toFixed(5)} against ${reference}`, warnings);
    expect(error).toBeLessThan(1e-4 * Math.abs(reference) + 2e-4);
    expect(Math.abs(value - reference)).toBeLessThan(3 * error + bias);
  });
});
