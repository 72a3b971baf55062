import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder that lasts as long as the test. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ergode-draws-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

const sizes = { chains: 3, warmup: 100, draws: 201 };
const matrixModel = {
  use: 'model',
  data: {
    centre: [
      [1, 2, 3],
      [4, 5, 6],
    ],
  },
  parameters: { a: { size: [2, 3] }, s: { lower: 0 } },
  model: 'a ~ normal(centre, 0.5)\ns ~ exponential(1)',
};

/** Options of `mcmc` whose draws are saved and read back. */
export const SAVED_RUNS: Record<string, object> = {
  'nuts on a matrix': { ...sizes, target: matrixModel, sampler: 'nuts' },
  'thinned rwm': {
    ...sizes,
    target: { use: 'truncated-normal', mean: [0, 3], covariance: 1 },
    sampler: 'rwm',
    thin: 3,
  },
  gibbs: { ...sizes, target: { use: 'ising', rows: 4, columns: 4, beta: 0.2 }, sampler: 'gibbs' },
};
