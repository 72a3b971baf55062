import { defineCapability } from '../capability';
import { componentDefiner, type Kind } from '../component';
import type { Results } from '../results';

/** A warning in parts, so that one sentence can cover every series that has it. */
export interface Concern {
  /** A clause that "for a, b and c" can follow, such as "R-hat is above 1.01". */
  readonly problem: string;
  /** Whole sentences on what it means and what to do. */
  readonly advice: string;
  /** Shown in brackets after the name of the series. */
  readonly detail?: string;
  /** The series where this is largest are named first. */
  readonly severity?: number;
  /** More steps would not cure it, so it does not hold off a stopping rule. */
  readonly lasting?: boolean;
}

export interface Estimate {
  readonly results: Results;
  /** Whole sentences. The method decides which to pass on. */
  readonly warnings: readonly string[];
  /** Those of `warnings` that more steps would not cure. */
  readonly lasting?: readonly string[];
  /** A method that analyses many series uses these, if given, in place of `warnings`. */
  readonly concerns?: readonly Concern[];
}

/** Turns samples, or an operator, into numbers. Each family declares a capability that fixes `Input`. */
export interface Estimator<Input, Output extends Estimate = Estimate> {
  estimate(input: Input): Output;
}

/** The chains of one scalar, all of one length. */
export interface Series {
  /** For warnings. Results are not prefixed or suffixed with it. */
  readonly name: string;
  readonly chains: readonly Float64Array[];
  /** The draws are 0 or 1. They have no tails, and a chain may rightly never change. */
  readonly indicator?: boolean;
  /** Asks for mean(chains) / mean(denominators), with the covariance of the two allowed for. */
  readonly denominators?: readonly Float64Array[];
}

export interface MeanEstimate extends Estimate {
  readonly mean: number;
  /** One standard error: 0 for a constant series, and null, with a warning, when there is none to be had. */
  readonly error: number | null;
  /** The integrated autocorrelation time in steps, 1 for independent draws. */
  readonly autocorrelationTime: number | null;
}

export type MeanEstimator = Estimator<Series, MeanEstimate>;

export const meanEstimation = defineCapability<MeanEstimator>(
  'mean-of-series',
  'give the mean of a correlated series, with its error',
);

/** Its results are the statistics of one scalar. A method names them `statistic.variable`. */
export type DrawsEstimator = Estimator<Omit<Series, 'denominators'>>;

export const drawsAnalysis = defineCapability<DrawsEstimator>('analysis-of-draws', 'describe the draws of a variable');

export const estimatorKind: Kind = { name: 'estimator', summary: 'Turns samples into numbers with errors' };

export const defineEstimator = componentDefiner(estimatorKind);
