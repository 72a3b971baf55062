import { defineEstimator, meanEstimation } from '@ergode/kernel';
import { z } from 'zod';
import { correlationsOf } from './correlations';
import { type ErrorAnalysis, type Fluctuations, meanEstimator } from './fluctuations';

/** The taper loses about τ / 2L of the sum where correlations decay exponentially. */
const FEWEST_TIMES = 3;

function analyse({ name, chains, scale }: Fluctuations, given?: number): ErrorAnalysis {
  const n = chains[0].length;
  const lags = given ?? Math.floor(Math.sqrt(n));
  const { gamma, rho, between } = correlationsOf(chains);
  let time = 1;
  for (let t = 1; t < Math.min(lags, n); t++) time += 2 * (1 - t / lags) * rho(t);

  // Correlations about a chain's own mean sum to 0 over all its lags.
  const [trouble, advice] =
    lags > n / 2
      ? ['over half the length of a chain', 'Lower "lags", or take more draws.']
      : [`under ${FEWEST_TIMES} autocorrelation times`, 'Raise "lags", or take more draws.'];
  const problem = `The Bartlett window of ${lags} lags is ${trouble}`;
  // Only the default window grows with the chain.
  const lasting = given !== undefined && lags <= n / 2;
  const found = { problem, advice: `So ness may be too large. ${advice}`, lasting };
  const concerns = lags > n / 2 || lags < FEWEST_TIMES * time ? [found] : [];
  const warnings = concerns.map((concern) => `${problem} for "${name}". ${concern.advice}`);
  return {
    error: scale * Math.sqrt(((gamma(0) + between) * time) / (chains.length * n)),
    autocorrelationTime: time,
    results: { ness: { value: 1 / time } },
    warnings,
    lasting: lasting ? warnings : [],
    concerns,
  };
}

/** τ = 1 + 2 Σ_(t<L) (1 − t/L) ρ_t. A fixed window follows the oscillating correlations of irreversible chains. */
export const bartlett = defineEstimator({
  name: 'bartlett',
  summary: 'The effective share of the draws, from correlations summed under a triangular window',
  provides: [meanEstimation],
  options: z.strictObject({
    lags: z.int().positive().optional().describe("The width of the window. By default, the root of a chain's length"),
  }),
  create: ({ lags }) => meanEstimator({ ness: { value: null } }, (series) => analyse(series, lags)),
});
