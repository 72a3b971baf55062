import { type Context, type MeanEstimate, type Results, RunError } from '@ergode/kernel';
import { averageRatio, detectBurnIn, type Ratio, sinksIntoNoise } from '@ergode/projector';
import type { Iteration } from './iteration';
import type { FriOptions } from './options';

/** One number for each step, in each list. */
export interface History {
  numerators: number[];
  denominators: number[];
  projections: number[][];
  samples: number[];
}

/** An error this far below the value is rounding, or the tail of an exact iteration. */
const ROUNDING = 1e-11;

export function resultName({ operator }: FriOptions): string {
  return operator.hamiltonian ? 'energy' : 'eigenvalue';
}

/** A negative dominant eigenvalue turns the iterate over at each step. This turns every other step back. */
export function withSteadySign(history: History, iteration: Iteration): History {
  const { numerators, denominators, projections } = history;
  const late = Math.floor(numerators.length / 2);
  const growth = numerators.reduce((sum, value, step) => (step < late ? 0 : sum + value * denominators[step]), 0);
  if (iteration.timeStep !== undefined || growth >= 0) return history;
  const turn = (series: number[]): number[] => series.map((value, step) => (step % 2 ? -value : value));
  return {
    ...history,
    numerators: turn(numerators),
    denominators: turn(denominators),
    projections: projections.map(turn),
  };
}

/** Averages numerators and denominators apart, and divides last. */
export function analyse(history: History, iteration: Iteration, options: FriOptions, context: Context): Results {
  const { operator, estimator, compressor, initiator } = options;
  const { numerators, denominators, projections, samples } = withSteadySign(history, iteration);
  const name = resultName(options);
  const ratio: Ratio = { name, numerators, denominators };
  const burnIn = options.burnIn ?? detectBurnIn(estimator, ratio);
  const average = (series: Ratio, origin: number): MeanEstimate => {
    const estimate = averageRatio(estimator, series, burnIn);
    const mean = origin + estimate.mean;
    if (!Number.isFinite(mean)) {
      throw new RunError('The iterate has no overlap with the trial vector. Try a larger "keep", or another "trial".');
    }
    const settled = estimate.error !== null && estimate.error <= ROUNDING * Math.max(Math.abs(mean), Math.abs(origin));
    if (!settled) estimate.warnings.forEach((warning) => context.warn(warning));
    return { ...estimate, mean };
  };

  if (sinksIntoNoise(denominators.slice(burnIn))) {
    context.warn(
      `The overlap with the trial vector sinks into its noise, so the ${name} and its error bar cannot be trusted. ` +
        (operator.hamiltonian
          ? `Raise "keep" above ${compressor.keep}${initiator > 0 ? '' : ', or set "initiator: 1"'}.`
          : `Raise "keep" above ${compressor.keep}, or give a better "trial". The eigenvalue may also be complex.`),
    );
  }
  if (compressor.biased) {
    context.warn(`This compressor is biased, and the error bar of the ${name} leaves that bias out.`);
  }

  const { mean, error, autocorrelationTime } = average(ratio, iteration.origin);
  const { unit } = operator;
  const note = 'The error bar leaves out the bias of the initiator rule, which falls as "keep" grows.';
  const results: Results = { [name]: { value: mean, error, unit, note: initiator > 0 ? note : undefined } };
  if (projections.length > 0) {
    const estimates = projections.map((series, k) =>
      average({ name: `projection ${k}`, numerators: series, denominators }, 0),
    );
    results.projection = { value: estimates.map((each) => each.mean), error: estimates.map((each) => each.error) };
  }
  if (iteration.trialValue !== undefined) {
    results[operator.hamiltonian ? 'trialEnergy' : 'trialEigenvalue'] = {
      value: iteration.trialValue,
      unit,
      detail: true,
    };
  }
  results.dimension = { value: operator.dimension, detail: true };
  if (iteration.timeStep !== undefined) results.timeStep = { value: iteration.timeStep, detail: true };
  results.burnIn = { value: burnIn, unit: 'steps', detail: true };
  results.autocorrelationTime = { value: autocorrelationTime, unit: 'steps', detail: true };
  results.samplesPerStep = {
    value: Math.round(samples.reduce((sum, each) => sum + each) / samples.length),
    detail: true,
  };
  return results;
}
