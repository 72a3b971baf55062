import { fileURLToPath } from 'node:url';
import { deriveRandom } from '@ergode/numerics';
import { runExperiment } from '@ergode/runtime';
import { builtInPlugins as plugins } from '../../../apps/cli/src/plugins';

export { plugins };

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

/** Runs `fri` on this thread. `value` and `error` are those of the energy or the eigenvalue. */
export async function runFri(options: object, seed = 1) {
  const document = await runExperiment({ seed, method: { use: 'fri', ...options } }, { plugins });
  const results: any = document.results;
  const { value, error } = results.energy ?? results.eigenvalue;
  return { value: value as number, error: error as number, results, warnings: document.warnings };
}

/** A symmetric matrix with a given diagonal, and other entries of either sign up to `coupling`. */
export function symmetricRows(diagonal: number[], coupling: number, seed = 1) {
  const random = deriveRandom(seed, 'rows');
  const upper = diagonal.map(() => diagonal.map(() => coupling * (2 * random.uniform() - 1)));
  return upper.map((row, i) => row.map((_, j) => (i === j ? diagonal[i] : upper[Math.min(i, j)][Math.max(i, j)])));
}
