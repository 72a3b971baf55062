import { defineCapability } from '../capability';
import { componentDefiner, type Kind } from '../component';
import type { Results } from '../results';

export interface Estimate {
  readonly results: Results;
  /** Whole sentences. The method decides which to pass on. */
  readonly warnings: readonly string[];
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

export const estimatorKind: Kind = { name: 'estimator', summary: 'Turns samples into numbers with errors' };

export const defineEstimator = componentDefiner(estimatorKind);
