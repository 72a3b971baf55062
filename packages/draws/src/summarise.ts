import { elementNames, nested, sizeOf } from '@ergode/chains';
import {
  type Context,
  drawsAnalysis,
  type DrawsEstimator,
  type Estimate,
  estimatorKind,
  type MeanEstimate,
  type Quantity,
  type Results,
  type Series,
  slot,
  type Variable,
} from '@ergode/kernel';
import { z } from 'zod';
import { errorBetweenChains, findCopies } from './chain-comparison';
import { mapScalars, ROUND_BYTES } from './deal';
import type { Draws } from './draws';
import { groupedWarnings, type Remarks } from './warnings';

/** To spread into the options of a method. */
export const summaryOptions = {
  estimators: z
    .array(slot(estimatorKind.name, drawsAnalysis))
    .min(1)
    .prefault(['summary', 'autocorrelation-time', 'reblocking'])
    .describe('What to compute for each variable'),
  errors: z
    .enum(['ess', 'between-chains'])
    .default('ess')
    .describe("Take the error of a mean from its effective sample size, or from the scatter of the chains' means"),
};

export interface SummarySettings {
  readonly estimators: readonly DrawsEstimator[];
  readonly errors: 'ess' | 'between-chains';
}

interface Analysis extends Pick<Remarks, 'concerns' | 'warnings'> {
  readonly results: Results;
}

function hasMean(estimate: Estimate): estimate is MeanEstimate {
  return 'mean' in estimate;
}

function analyse(series: Series, { estimators, errors }: SummarySettings): Analysis {
  const estimates = estimators.map((estimator) => estimator.estimate(series));
  // A result named `mean` replaces that of the first estimator of means.
  const first = estimates.find(hasMean);
  const results: Results = first ? { mean: { value: first.mean, error: first.error } } : {};
  for (const estimate of estimates) Object.assign(results, estimate.results);
  if (errors === 'between-chains' && results.mean) {
    results.mean = { ...results.mean, error: errorBetweenChains(series.chains) };
  }
  return {
    results,
    concerns: [...estimates.flatMap(({ concerns = [] }) => concerns), ...findCopies(series.chains)],
    warnings: estimates.flatMap(({ concerns, warnings, lasting = [] }) =>
      concerns ? [] : warnings.map((message) => ({ message, lasting: lasting.includes(message) })),
    ),
  };
}

/** The statistics of a variable's elements, each nested in its shape. */
function resultsOf({ name, shape, indicator }: Variable, elements: readonly Analysis[]): [string, Quantity][] {
  const statistics = new Map(elements.flatMap(({ results }) => Object.entries(results)));
  return [...statistics].flatMap(([statistic, sample]): [string, Quantity][] => {
    const collect = (part: 'value' | 'error'): Quantity['value'] =>
      nested(
        shape,
        elements.map(({ results }) => results[statistic]?.[part] ?? null),
      );
    const quantity = {
      ...sample,
      value: collect('value'),
      ...(sample.error !== undefined && { error: collect('error') }),
    };
    const names = [...(indicator && statistic === 'mean' ? [name] : []), `${statistic}.${name}`];
    return names.map((each) => [each, quantity]);
  });
}

/** Gives `statistic.variable` for each statistic of the estimators. Every rank calls it, and gets the same results. */
export function summariseDraws(draws: Draws, settings: SummarySettings, context: Context): Results {
  const names = elementNames(draws.variables);
  const owners = draws.variables.flatMap((variable) => Array<Variable>(sizeOf(variable)).fill(variable));
  const analyses = mapScalars(draws, context.communicator, (scalar, chains) =>
    analyse({ name: names[scalar], chains, indicator: owners[scalar].indicator }, settings),
  );
  if (context.communicator.rank === 0) {
    if (settings.errors === 'between-chains' && draws.chains < 2) {
      context.warn('One chain has no errors between chains. Run several, or set "errors: ess".', { lasting: true });
    }
    const remarks = analyses.map((analysis, k) => ({ ...analysis, name: names[k], variable: owners[k].name }));
    for (const { message, lasting } of groupedWarnings(remarks)) context.warn(message, { lasting });
  }
  let end = 0;
  return Object.fromEntries(
    draws.variables.flatMap((variable) => resultsOf(variable, analyses.slice(end, (end += sizeOf(variable))))),
  );
}

/** The buffers of the estimators, for each draw of one scalar. */
const WORKING_BYTES = 100;
/** The padded FFT of one chain and its plan, for each draw. */
const FOURIER_BYTES = 200;
const RESULT_BYTES = 4000;

/** The bytes that `summariseDraws` needs on each thread, beyond the draws themselves. */
export function summaryMemory(scalars: number, chains: number, length: number): number {
  const one = 8 * chains * length;
  // What a rank sends is held once by itself and twice by the communicator.
  const exchange = 3 * Math.min(scalars * one, Math.max(one, ROUND_BYTES));
  return exchange + (WORKING_BYTES * chains + FOURIER_BYTES) * length + RESULT_BYTES * scalars;
}
