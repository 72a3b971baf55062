import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deriveRandom, normalQuantile } from '@ergode/numerics';
import { type ErgodeRun, runErgode } from './ergode';
import type { ChainSizes } from './peers/rstan';

/** One posterior, written for both programs. */
export interface Posterior {
  /** The options of the target `model`. */
  readonly target: object;
  /** An R expression for the list of data. */
  readonly data: string;
  /** Stan programs by label. The first is the one to beat. */
  readonly models: Readonly<Record<string, string>>;
}

// The effects of coaching in eight schools, and their standard errors: Rubin (1981).
const EFFECTS = [28, 8, -3, 7, -1, 1, 18, 12];
const ERRORS = [15, 10, 16, 11, 9, 11, 10, 18];

export const eightSchools: Posterior = {
  target: {
    data: { y: EFFECTS, sigma: ERRORS },
    parameters: { mu: {}, tau: { lower: 0 }, z: { size: 8 } },
    model: 'theta = mu + tau * z\nmu ~ normal(0, 5)\ntau ~ cauchy(0, 5)\nz ~ normal(0, 1)\ny ~ normal(theta, sigma)',
    report: ['theta'],
  },
  data: `list(y = c(${EFFECTS.join()}), sigma = c(${ERRORS.join()}))`,
  models: {
    'non-centred': `data { vector[8] y; vector[8] sigma; }
parameters { real mu; real<lower=0> tau; vector[8] z; }
transformed parameters { vector[8] theta = mu + tau * z; }
model { mu ~ normal(0, 5); tau ~ cauchy(0, 5); z ~ normal(0, 1); y ~ normal(theta, sigma); }`,
  },
};

const PREDICTORS = 25;

/** Simulates a logistic regression on standard normal predictors, and writes it to a CSV file in `folder`. */
export function logisticRegression(folder: string, rows: number): Posterior {
  const random = deriveRandom(1, 'logistic regression');
  const normal = (): number => normalQuantile(random.uniform() || 0.5);
  const names = Array.from({ length: PREDICTORS }, (_, k) => `x${k + 1}`);
  const slopes = names.map(() => 0.3 * normal());
  const lines = Array.from({ length: rows }, () => {
    const x = names.map(normal);
    const logit = x.reduce((sum, value, k) => sum + value * slopes[k], 0.5);
    return [Number(random.uniform() < 1 / (1 + Math.exp(-logit))), ...x.map((value) => value.toFixed(6))].join();
  });
  const file = join(folder, `logistic-${rows}.csv`);
  writeFileSync(file, `y,${names.join()}\n${lines.join('\n')}\n`);

  const stan = (likelihood: string): string => `data { int N; int K; matrix[N, K] X; int<lower=0, upper=1> y[N]; }
parameters { real alpha; vector[K] beta; }
model { alpha ~ normal(0, 2.5); beta ~ normal(0, 2.5); y ~ ${likelihood}; }`;
  return {
    target: {
      data: [{ file }, { X: { file, columns: names } }],
      parameters: { alpha: {}, beta: { size: PREDICTORS } },
      model: 'alpha ~ normal(0, 2.5)\nbeta ~ normal(0, 2.5)\ny ~ bernoulli_logit(alpha + X * beta)',
    },
    data: `with(list(d = read.csv(${JSON.stringify(file)})), list(N = nrow(d), K = ncol(d) - 1, X = as.matrix(d[-1]), y = d$y))`,
    models: {
      plain: stan('bernoulli_logit(alpha + X * beta)'),
      bernoulli_logit_glm: stan('bernoulli_logit_glm(X, alpha, beta)'),
    },
  };
}

/** Runs `mcmc` on one thread, with NUTS and the default estimators unless `changes` say otherwise. */
export function samplePosterior(
  folder: string,
  { target }: Posterior,
  sizes: ChainSizes,
  changes: object = {},
): Promise<ErgodeRun> {
  const experiment = join(folder, 'experiment.json');
  const method = { use: 'mcmc', target: { use: 'model', ...target }, sampler: 'nuts', ...sizes, ...changes };
  writeFileSync(experiment, JSON.stringify({ seed: 1, method }));
  return runErgode(experiment, 1);
}
