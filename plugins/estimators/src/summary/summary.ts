import { type Concern, defineEstimator, drawsAnalysis, type Estimate, type Series } from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import { z } from 'zod';
import { checkShape } from '../fluctuations';
import { survey } from '../survey';
import { type Mixing, type Spread, Statistics } from './statistics';

const LARGEST_RHAT = 1.01;
const LEAST_SIZE_FOR_A_CHAIN = 100;

function concernsOf({ rhat, ess, essTail }: Mixing, { chains, indicator }: Series): Concern[] {
  const concerns: Concern[] = [];
  if (rhat === null || ess === null) {
    const advice = 'Neither half of any chain moves, so the mean cannot be trusted. Take more draws.';
    concerns.push({ problem: 'R-hat cannot be computed', advice });
  } else if (rhat > LARGEST_RHAT) {
    concerns.push({
      problem: `R-hat is above ${LARGEST_RHAT}`,
      detail: rhat.toFixed(3),
      severity: rhat,
      advice:
        'The chains, or their halves, have not converged to one distribution, so the estimates may be wrong. ' +
        'Warm up and run for longer. If that does not help, look for several modes or reparameterise.',
    });
  }
  const least = LEAST_SIZE_FOR_A_CHAIN * chains.length;
  for (const [part, size, affected] of [
    ['bulk', ess, 'Means, medians and their errors'],
    ['tail', essTail, 'Standard deviations and the 5% and 95% quantiles'],
  ] as const) {
    if (size === null || size >= least) continue;
    concerns.push({
      problem: `The ${part} effective sample size (ESS) is under ${least}`,
      detail: `${Math.min(Math.round(size), least - 1)}`,
      severity: -size,
      advice: `${affected} are rough with under ${LEAST_SIZE_FOR_A_CHAIN} for each chain. Take more draws.`,
    });
  }
  if (essTail === null && !indicator) {
    const advice = 'The largest value is also the 95% quantile, as is usual for a variable with few values.';
    concerns.push({ problem: 'There is no tail ESS', advice, lasting: true });
  }
  return concerns;
}

function estimateOf(
  name: string,
  concerns: Concern[],
  found: Partial<Spread & Mixing> & { mean?: number },
  error = found.mcse ?? null,
): Estimate {
  const of = (value?: number | null): { value: number | null } => ({
    value: Number.isFinite(value) ? (value ?? null) : null,
  });
  const sentence = ({ problem, detail, advice }: Concern): string =>
    `${problem} for "${name}"${detail ? ` (${detail})` : ''}. ${advice}`;
  return {
    results: {
      mean: { ...of(found.mean), error },
      mcse: of(found.mcse),
      sd: { ...of(found.sd), error: found.sdError ?? (error === 0 ? 0 : null) },
      q5: of(found.q5),
      median: of(found.median),
      q95: of(found.q95),
      ess: of(found.ess),
      essTail: of(found.essTail),
      rhat: of(found.rhat),
    },
    warnings: concerns.map(sentence),
    lasting: concerns.filter(({ lasting }) => lasting).map(sentence),
    concerns,
  };
}

/** The numbers of R's posterior package, by the definitions in docs/diagnostics.md. */
export const summary = defineEstimator({
  name: 'summary',
  summary: 'Mean, spread and quantiles, with rank-normalised split R-hat and effective sample sizes',
  cite: [REFERENCES.vehtari2021],
  provides: [drawsAnalysis],
  options: z.strictObject({}),
  create() {
    let statistics: Statistics | undefined;
    return {
      estimate(series: Series): Estimate {
        checkShape(series);
        const { name, chains, indicator } = series;
        const found = survey(name, chains, { mayRest: indicator });
        const { mean, fault } = found;
        if (fault && !Number.isFinite(mean)) return estimateOf(name, [fault.concern], {});
        if (statistics?.chains !== chains.length || statistics.length !== chains[0].length) {
          statistics = new Statistics(chains.length, chains[0].length);
        }
        const spread = statistics.load(chains, found);
        if (fault) return estimateOf(name, [fault.concern], { mean, ...spread }, fault.kind === 'constant' ? 0 : null);
        const mixing = statistics.mixing(found, spread, !indicator);
        return estimateOf(name, concernsOf(mixing, series), { mean, ...spread, ...mixing });
      },
    };
  },
});
