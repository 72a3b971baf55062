import {
  type Context,
  type MeanEstimate,
  type MeanEstimator,
  type PlotHint,
  type Results,
  RunError,
  type RunningEstimate,
  type SparseColumns,
} from '@ergode/kernel';
import {
  averagePlots,
  averageRatio,
  burnInOf,
  detectBurnIn,
  initiatorNote,
  isPastBurnIn,
  linearisedRatio,
  type Ratio,
  runDetails,
  runningStart,
  sinksIntoNoise,
  valueName,
  warnUnlessSettled,
} from '@ergode/projector';
import { emptyHistory, type Frame, type History, withSteadySign } from './history';

export interface AnalysisOptions {
  readonly operator: SparseColumns;
  readonly estimator: MeanEstimator;
  readonly burnIn?: number;
  readonly initiator: number;
  readonly projections?: readonly unknown[];
}

/** The option that bounds the vector, and the usual threshold of the initiator rule, for advice. */
export interface Size {
  readonly option: 'keep' | 'walkers';
  readonly value: number;
  readonly initiator: number;
}

export function estimateSoFar(history: History, frame: Frame, options: AnalysisOptions): RunningEstimate | undefined {
  const { operator, estimator } = options;
  if (history.numerators.length < 8) return undefined;
  const from = runningStart(history.numerators.length);
  const recent = { numerators: history.numerators.slice(from), denominators: history.denominators.slice(from) };
  const name = valueName(operator);
  const { mean, error } = averageRatio(
    estimator,
    { name, ...withSteadySign({ ...emptyHistory(), ...recent }, frame) },
    0,
  );
  return { name, value: frame.origin + mean, error: error ?? undefined, unit: operator.unit };
}

/** A start that is far from the trial vector may take many steps to reach it. */
export function canAnalyse({ denominators }: History, options: AnalysisOptions): boolean {
  return isPastBurnIn(denominators.length, options) && denominators.slice(-2).some((overlap) => overlap !== 0);
}

/** Averages numerators and denominators apart, and divides last. */
export function analyse(
  history: History,
  frame: Frame,
  options: AnalysisOptions,
  size: Size,
  context: Context,
): { answers: Results; details: Results; burnIn: number } {
  const { operator, estimator, initiator } = options;
  const { numerators, denominators, others, samples } = withSteadySign(history, frame);
  const name = valueName(operator);
  const ratio: Ratio = { name, numerators, denominators };
  const burnIn = options.burnIn ?? detectBurnIn(estimator, ratio);
  const average = (series: Ratio, origin: number): MeanEstimate => {
    const estimate = averageRatio(estimator, series, burnIn);
    const mean = origin + estimate.mean;
    if (!Number.isFinite(mean)) {
      throw new RunError(
        `The iterate has no overlap with the trial vector. Try a larger "${size.option}", or another "trial".`,
      );
    }
    warnUnlessSettled(estimate, Math.max(Math.abs(mean), Math.abs(origin)), context.warn);
    return { ...estimate, mean };
  };

  if (sinksIntoNoise(denominators.slice(burnIn))) {
    const rule = initiator > 0 ? '' : `, or set "initiator: ${size.initiator}"`;
    context.warn(
      `The overlap with the trial vector sinks into its noise, so the ${name} and its error bar cannot be trusted. ` +
        `Raise "${size.option}" above ${size.value}` +
        (operator.hamiltonian ? `${rule}.` : ', or give a better "trial". The eigenvalue may also be complex.'),
    );
  }

  const { mean, error, autocorrelationTime } = average(ratio, frame.origin);
  const { unit } = operator;
  const answers: Results = { [name]: { value: mean, error, unit, note: initiatorNote(initiator, size.option) } };
  const projections = options.projections?.length ?? 0;
  if (projections > 0) {
    const estimates = others
      .slice(0, projections)
      .map((series, k) => average({ name: `projection ${k}`, numerators: series, denominators }, 0));
    answers.projection = { value: estimates.map((each) => each.mean), error: estimates.map((each) => each.error) };
  }
  Object.keys(operator.advice?.averages ?? {}).forEach((label, k) => {
    const series = { name: label, numerators: others[projections + k], denominators: others[others.length - 1] };
    const estimate = average(series, 0);
    answers[label] = { value: estimate.mean, error: estimate.error };
  });

  const details: Results = {};
  if (frame.trialValue !== undefined) {
    details[operator.hamiltonian ? 'trialEnergy' : 'trialEigenvalue'] = { value: frame.trialValue, unit, detail: true };
  }
  const { timeStep } = frame;
  return {
    answers,
    details: { ...details, ...runDetails({ operator, timeStep, burnIn, autocorrelationTime, samples }) },
    burnIn,
  };
}

/** The trace of the eigenvalue called `name`, and the reblocking of its ratio. */
export function eigenvaluePlots(history: History, frame: Frame, name: string, results: Results): PlotHint[] {
  const burnIn = burnInOf(results);
  return averagePlots(name, results[name], burnIn, linearisedRatio(withSteadySign(history, frame), burnIn));
}
