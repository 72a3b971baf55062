import { elementNames, nested, sizeOf } from '@ergode/chains';
import { type Context, type Results, RunError, type Variable } from '@ergode/kernel';
import { paretoShape, tailLength } from './pareto-tail';
import { effectiveSize, largestShare, logMeanWeight, weightedMean } from './weighted-sums';

/** What all the samples so far come to. */
export interface Totals {
  samples: number;
  readonly sums: Float64Array;
  /** The largest log weights, ascending: at least `tailLength` of them. */
  tail: Float64Array;
  /** Proposed points whose density was NaN. */
  invalid: number;
  /** Updates made forwards, the sum of their probabilities of acceptance, and how many met a density of NaN. */
  updates: number;
  acceptance: number;
  invalidUpdates: number;
}

const LEAST_EFFECTIVE_SIZE = 100;
const GREATEST_SHAPE = 0.7;
const REMEDY = 'Widen the proposal, move it towards the target, or raise transitions.';

function warnOfWeights(
  { samples, sums, invalid, invalidUpdates }: Totals,
  shape: number | undefined,
  context: Context,
): void {
  const ess = effectiveSize(sums);
  const heavy = shape !== undefined && shape > GREATEST_SHAPE;
  if (heavy || ess < Math.min(LEAST_EFFECTIVE_SIZE, samples / 2)) {
    context.warn(
      `A few weights dominate: the largest is ${(100 * largestShare(sums)).toFixed(1)}% of their sum, the effective ` +
        `sample size is ${ess.toFixed(1)} of ${samples}${heavy ? `, and their tail has Pareto k = ${shape.toFixed(2)}` : ''}. ` +
        `The estimates may be off by much more than their errors. ${REMEDY}`,
    );
  } else if (ess < LEAST_EFFECTIVE_SIZE / 2) {
    context.warn(`The effective sample size is only ${ess.toFixed(1)}, so the errors are rough. Raise samples.`);
  }
  const warnForGood = (message: string): void => context.warn(message, { lasting: true });
  if (invalid > 0) warnForGood(`The density was NaN at ${invalid} of ${samples} proposed points, which got weight 0.`);
  if (invalidUpdates > 0) warnForGood(`The density was NaN in ${invalidUpdates} transitions, which were rejected.`);
}

export function importanceResults(totals: Totals, reported: readonly Variable[], context: Context): Results {
  const { samples, sums, invalid } = totals;
  if (effectiveSize(sums) === 0) {
    const cause = invalid > 0 ? `is NaN at ${invalid} of them, and 0 at any others` : 'is 0 at all of them';
    throw new RunError(
      `None of the ${samples} proposed points has any weight: the density ${cause}. Move the proposal to where the target lies.`,
    );
  }
  const names = elementNames(reported);
  const estimates = names.map((_, i) => weightedMean(sums, i));
  const undefinedNames = names.filter((_, i) => !Number.isFinite(estimates[i].value));
  if (undefinedNames.length > 0) {
    const others = undefinedNames.length > 1 ? ` The same holds for ${undefinedNames.length - 1} more.` : '';
    context.warn(`${undefinedNames[0]} is not finite at some samples, so it has no mean.${others}`, { lasting: true });
  }

  const results: Results = {};
  let at = 0;
  for (const variable of reported) {
    const own = estimates.slice(at, (at += sizeOf(variable)));
    const [value, error] = (['value', 'error'] as const).map((part) =>
      nested(
        variable.shape,
        own.map((estimate) => (Number.isFinite(estimate[part]) ? estimate[part] : null)),
      ),
    );
    results[`mean.${variable.name}`] = { value, error };
    if (variable.indicator) results[variable.name] = { value, error };
  }
  const shape = paretoShape(totals.tail.slice(-tailLength(samples)));
  warnOfWeights(totals, shape, context);
  results.logNormalizer = logMeanWeight(sums, samples);
  results.ess = { value: effectiveSize(sums) };
  results.paretoK = { value: shape ?? null, detail: true };
  if (totals.updates > 0) results.acceptance = { value: totals.acceptance / totals.updates, detail: true };
  return results;
}
