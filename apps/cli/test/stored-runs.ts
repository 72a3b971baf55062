/** Small runs with known answers, each with the step at which its stored folder was stopped. */
export interface StoredRun {
  readonly method: Record<string, unknown>;
  readonly stoppedAt: number;
  /** A deterministic method has neither a set length nor an error. */
  readonly steps?: number;
  readonly maxError?: number;
  /** By the name of a result. */
  readonly exact: Record<string, number | number[]>;
}

/** The open chain of 8 sites with hopping 1 has the eigenvalues 2 − 2 cos(kπ/9), and sines for eigenvectors. */
const SITES = [...Array(8).keys()];
const chain = (diagonal: number) => ({
  use: 'matrix',
  rows: SITES.map((i) => SITES.map((j) => (i === j ? diagonal : Math.abs(i - j) === 1 ? -1 : 0))),
});
const level = (k: number) => 2 - 2 * Math.cos((k * Math.PI) / 9);
/** The square of the first entry of eigenvector k. */
const share = (k: number) => (2 / 9) * Math.sin((k * Math.PI) / 9) ** 2;
const spectralSum = (f: (value: number) => number) => SITES.reduce((sum, i) => sum + share(i + 1) * f(level(i + 1)), 0);
const first = { entries: [[0, 1]] };

/** The input file, which lies beside the folders. */
export const WATER_FILE = 'h2o-sto3g.fcidump';
/** Its full CI energy from Psi4 1.3.2. */
const WATER = -75.012647119;
const water = { operator: { use: 'fcidump', file: WATER_FILE }, trial: { use: 'selected-ci', size: 10 } };
const pivotal = (keep: number) => ({ use: 'pivotal', keep });
const oscillator = { use: 'dmc', variables: ['x'], potential: 'x^2 / 2', trial: 'exp(-0.45 * x^2)', walkers: 64 };
const gamma = { use: 'model', parameters: { x: { lower: 0 }, y: {} }, model: 'x ~ gamma(4, 2)\ny ~ normal(1, 1)' };

export const STORED_RUNS: Record<string, StoredRun> = {
  fri: {
    method: { use: 'fri', ...water, compressor: pivotal(40), matrixCompressor: pivotal(600), iterations: 240 },
    stoppedAt: 120,
    steps: 240,
    exact: { energy: WATER },
    maxError: 1e-3,
  },
  fciqmc: {
    method: { use: 'fciqmc', ...water, walkers: 3000, iterations: 240 },
    stoppedAt: 120,
    steps: 240,
    exact: { energy: WATER },
    maxError: 2e-3,
  },
  'subspace-iteration': {
    method: {
      use: 'subspace-iteration',
      operator: chain(2),
      which: 'lowest',
      states: 2,
      trial: { use: 'selected-ci', size: 7 },
      compressor: pivotal(7),
      iterations: 200,
    },
    stoppedAt: 100,
    steps: 200,
    exact: { eigenvalue: [level(1), level(2)] },
    maxError: 0.01,
  },
  dmc: {
    method: { ...oscillator, timeStep: 0.1, iterations: 200 },
    stoppedAt: 100,
    steps: 200,
    exact: { energy: 0.5 },
    maxError: 0.01,
  },
  'dmc-ladder': {
    method: { ...oscillator, ladder: { timeStep: [0.4, 0.2] }, iterations: 80 },
    stoppedAt: 110,
    steps: 160,
    exact: { energyExtrapolated: 0.5 },
    maxError: 0.02,
  },
  mcmc: {
    method: {
      use: 'mcmc',
      target: gamma,
      sampler: { use: 'cycle', steps: ['nuts', 'rwm'] },
      chains: 2,
      warmup: 40,
      draws: 160,
    },
    stoppedAt: 100,
    steps: 200,
    exact: { 'mean.x': 2, 'mean.y': 1 },
    maxError: 0.15,
  },
  'fri-solve': {
    method: {
      use: 'fri-solve',
      operator: chain(3),
      rhs: first,
      projections: [first],
      compressor: pivotal(3),
      iterations: 80,
    },
    stoppedAt: 40,
    steps: 80,
    exact: { projection: [spectralSum((value) => 1 / (value + 1))] },
    maxError: 0.01,
  },
  'fri-exponential': {
    method: {
      use: 'fri-exponential',
      operator: chain(2),
      scale: -1,
      start: first,
      projections: [first],
      at: [2],
      timeStep: 0.5,
      compressor: pivotal(3),
      replicas: 16,
    },
    stoppedAt: 30,
    steps: 64,
    exact: { projection: [spectralSum((value) => Math.exp(-2 * value))] },
    maxError: 0.01,
  },
  'importance-sampling': {
    method: {
      use: 'importance-sampling',
      target: gamma,
      proposal: { use: 'normal', mean: [2, 1], sd: 2 },
      samples: 2048,
    },
    stoppedAt: 3,
    steps: 6,
    exact: { 'mean.x': 2, 'mean.y': 1 },
    maxError: 0.05,
  },
  davidson: {
    method: { use: 'davidson', operator: water.operator, tolerance: 1e-8 },
    stoppedAt: 2,
    exact: { energy: [WATER] },
  },
  'selected-ci': {
    method: { use: 'selected-ci', operator: water.operator, size: 130 },
    stoppedAt: 2,
    exact: { energy: [WATER] },
  },
};
