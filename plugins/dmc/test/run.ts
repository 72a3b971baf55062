import { estimatorsPlugin } from '@ergode/plugin-estimators';
import { runExperiment } from '@ergode/runtime';
import { dmcPlugin } from '../src/index';

/** Runs `dmc` on this thread. `value` and `error` are those of the energy. */
export async function runDmc(options: object, seed = 1) {
  const plugins = [dmcPlugin, estimatorsPlugin];
  const document = await runExperiment({ seed, method: { use: 'dmc', ...options } }, { plugins });
  const results: any = document.results;
  const { value, error } = results.energy;
  return { value: value as number, error: error as number, results, warnings: document.warnings };
}

export const atom = (symbol: string) => [[symbol, 0, 0, 0]];

/** Along z, with the bond in bohr. */
export const diatomic = (first: string, second: string, bond: number) => [
  [first, 0, 0, 0],
  [second, 0, 0, bond * 0.529177210903],
];

export const water = [
  ['O', 0, 0, 0.1173],
  ['H', 0, 0.7572, -0.4692],
  ['H', 0, -0.7572, -0.4692],
];

export const oscillator = { variables: ['x'], potential: 'x^2 / 2' };
