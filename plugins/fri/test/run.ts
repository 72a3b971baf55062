import { fileURLToPath } from 'node:url';
import { deriveRandom } from '@ergode/numerics';
import { loadAll, runExperiment } from '@ergode/runtime';
import { expect } from 'vitest';
import { builtInPlugins } from '../../../apps/cli/src/plugins';

export const plugins = await loadAll(builtInPlugins);

export const dataFile = (name: string) =>
  fileURLToPath(new URL(`../../../apps/examples/data/${name}`, import.meta.url));

export const molecule = (name: string, options = {}) => ({
  use: 'fcidump',
  file: dataFile(`${name}.fcidump`),
  ...options,
});

export const pivotal = (keep: number) => ({ use: 'pivotal', keep });

/** Full CI energies from Psi4 1.3.2. Nitrogen has two frozen orbitals. */
export const EXACT = { 'h2o-sto3g': -75.012647119, 'h2o-631g': -76.119948428, 'n2-sto3g': -107.652703794 };

/** Runs a method on this thread. `value` and `error` are those of the energy or the eigenvalue, if it gives one. */
export async function runMethod(use: string, options: object, seed = 1) {
  const document = await runExperiment({ seed, method: { use, ...options } }, { plugins });
  const results: any = document.results;
  const { value, error } = results.energy ?? results.eigenvalue ?? {};
  return { value, error, results, warnings: document.warnings };
}

export const runFri = (options: object, seed = 1) => runMethod('fri', options, seed);

/** Checks a refusal's cause, and the option of the method that it points at. */
export function expectRefusal(use: string, options: object, option: string, message: RegExp) {
  return expect(runMethod(use, options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
    location: { option: option ? `method.${option}` : 'method' },
  });
}

/** Each value lies within four errors of the exact one, and each error is positive and below a cap. */
export function expectWithinErrors({ value, error }: { value: any; error: any }, exact: any, maxError: number) {
  const [values, errors, wanted] = [value, error, exact].map((each) => [each].flat(2) as number[]);
  expect(values).toHaveLength(wanted.length);
  wanted.forEach((each, i) => {
    expect(errors[i]).toBeGreaterThan(0);
    expect(errors[i]).toBeLessThan(maxError);
    expect(Math.abs(values[i] - each)).toBeLessThan(4 * errors[i]);
  });
}

export const closeTo = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));

/** A symmetric matrix with a given diagonal, and other entries of either sign up to `coupling`. */
export function symmetricRows(diagonal: number[], coupling: number, seed = 1) {
  const random = deriveRandom(seed, 'rows');
  const upper = diagonal.map(() => diagonal.map(() => coupling * (2 * random.uniform() - 1)));
  return upper.map((row, i) => row.map((_, j) => (i === j ? diagonal[i] : upper[Math.min(i, j)][Math.max(i, j)])));
}
