import { InputError, RunError } from '@ergode/kernel';
import { autocorrelationTime } from '@ergode/plugin-estimators';
import { testContext } from '@ergode/testkit';
import { describe, expect, test } from 'vitest';
import { atom, diatomic, oscillator, runDmc } from '../test/run';
import { createDmc, prepareSystem } from './dmc';

const brief = { walkers: 100, iterations: 600 };
const many = Array.from({ length: 40 }, (_, i) => `x${i}`);

describe('energies', () => {
  test.each([
    ['a heavy oscillator', { ...oscillator, mass: 4, timeStep: 0.05, walkers: 500 }, 0.25, 0.004],
    ['the same, guided', { ...oscillator, mass: 4, trial: 'exp(-0.8 * x^2)', timeStep: 0.05 }, 0.25, 0.001],
    [
      'the first excited state, by its node',
      { ...oscillator, trial: 'x * exp(-0.4 * x^2)', timeStep: 0.02 },
      1.5,
      0.004,
    ],
    // Peek, J. Chem. Phys. 43, 3004 (1965).
    ['H₂⁺', { atoms: diatomic('H', 'H', 2), charge: 1, timeStep: 0.1 }, -0.602634, 0.0005],
    ['H₂ pulled apart', { atoms: diatomic('H', 'H', 20), timeStep: 0.05, iterations: 1000 }, -1, 0.002],
    ['HeH²⁺ pulled apart', { atoms: diatomic('He', 'H', 16), charge: 2, iterations: 1500 }, -2 + 1 / 16, 0.005],
    ['lithium', { atoms: atom('Li'), basis: 'cc-pvdz', timeStep: 0.02, iterations: 800 }, -7.47806, 0.003],
  ])('%s', async (_, options, exact, maxError) => {
    const { value, error } = await runDmc({ walkers: 200, iterations: 2500, ...options });
    expect(error).toBeLessThan(maxError);
    expect(Math.abs(value - exact)).toBeLessThan(4 * error + 1e-5);
  });

  test.each([
    ['an oscillator', { ...oscillator, trial: '-3 * x / exp(x^2 / 2)' }, 1.5],
    ['He⁺', { atoms: atom('He'), charge: 1 }, -2],
    [
      'a trial function that would underflow',
      {
        variables: many,
        potential: `5000 * (${many.map((x) => `${x}^2`).join('+')})`,
        trial: many.map((x) => `exp(-50 * ${x}^2)`).join('*'),
        timeStep: 0.001,
      },
      2000,
    ],
  ])('an exact trial function has no noise: %s', async (_, options, exact) => {
    const { value, error, warnings } = await runDmc({ walkers: 40, iterations: 200, ...options });
    expect(value).toBeCloseTo(exact, 9);
    expect(error).toBeLessThan(1e-9);
    expect(warnings).toEqual([]);
  });

  test('the bias of a tiny population is removed', async () => {
    const { value, error, results } = await runDmc({
      ...oscillator,
      walkers: 12,
      iterations: 100000,
      timeStep: 0.1,
      burnIn: 100,
    });
    // The symmetric splitting lowers the energy by τ² / 48.
    const exact = 0.5 - 0.1 ** 2 / 48;
    expect(Math.abs(value - exact)).toBeLessThan(3 * error);
    expect(value - results.populationCorrection.value - exact).toBeGreaterThan(5 * error);
  });
});

test('a prepared system serves several runs, and a copied state resumes to the same bits', () => {
  const context = testContext();
  const estimator = autocorrelationTime.create({ window: 5, tolerance: 50 }, context);
  const options = { atoms: atom('He'), walkers: 70, iterations: 30, estimator };
  const system = prepareSystem(options, context);
  const [first, second] = [0, 1].map(() => createDmc({ ...options, timeStep: 0.2 }, context, system));
  const state = first.init();
  for (let step = 0; step < 15; step++) first.step(state);
  const copy = structuredClone(state);
  for (let step = 0; step < 15; step++) expect(second.step(copy)).toEqual(first.step(state));
  expect(first.runningEstimate!(state)!.value).toBeCloseTo(-2.9, 1);
});

test.each([
  [{}, /Neither/],
  [{ ...oscillator, atoms: atom('H') }, /Both/],
  [{ variables: ['x'] }, /needs a "potential"/],
  [{ ...oscillator, charge: 1 }, /"charge" goes with "atoms"/],
  [{ atoms: atom('H'), trial: 'x' }, /"trial" goes with "variables"/],
  [{ variables: ['x', 'x'], potential: 1 }, /twice/],
  [{ ...oscillator, trial: 'exp(-y^2)' }, /Unknown name "y" at column 6/],
  [{ variables: ['x'], potential: 'log(x)' }, /potential is NaN at x = -/],
  [{ variables: ['x'], potential: '1 / 0', trial: 1 }, /potential is Infinity/],
  [{ ...oscillator, trial: 0 }, /trial function is zero/],
  [{ ...oscillator, trial: 'sqrt(x)' }, /trial function is NaN/],
  [{ ...oscillator, burnIn: 600 }, /burn-in/],
  [{ atoms: atom('Li') }, /3 electrons .* "basis"/],
  [{ atoms: atom('He'), multiplicity: 3 }, /triplet .* "basis"/],
  [{ atoms: atom('He'), multiplicity: 2 }, /impossible/],
  [{ atoms: atom('Li'), basis: 'sto-3g', multiplicity: 1 }, /impossible/],
  [{ atoms: atom('H'), charge: 1 }, /no electrons/],
  [{ ...oscillator, walkers: 1e13 }, /memory/],
])('%j is refused', async (options, message) => {
  const error = await runDmc({ ...brief, ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  [{ potential: '-x^4' }, /collapsed/],
  [{ potential: '-1 / x^2' }, /collapsed/],
  [{ potential: 'x + sqrt(x + 5)' }, /potential is NaN at x = -5.*where a walker went/],
])('%j fails', async (options, message) => {
  const error = await runDmc({ variables: ['x'], ...brief, ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toMatch(message);
});

test.each([
  [{ potential: 'x' }, /still drifts/],
  [{ potential: 0 }, /keep spreading/],
  [{ potential: '-1 / x^2', trial: 'exp(-x^2)' }, /had to be limited/],
  [{ potential: 'x^2', trial: 'exp(-abs(x))' }, /in pieces/],
  [{ potential: '5000 * x^2', trial: 'exp(-50 * x^2)', timeStep: 0.1 }, /moves are accepted/],
])('%j warns', async (options, message) => {
  const { warnings } = await runDmc({ variables: ['x'], ...brief, ...options });
  expect(warnings.join('\n')).toMatch(message);
});

test('a run too short for the valence electrons warns', async () => {
  const { warnings } = await runDmc({ atoms: atom('He'), walkers: 20, iterations: 100, timeStep: 0.001 });
  expect(warnings.join('\n')).toMatch(/too short in imaginary time.*10000 iterations/);
});
