import { lazyAutocovariance } from '@ergode/numerics';
import { centre, varianceOf } from './moments';

/** A function of the lag. */
export type Curve = (lag: number) => number;

export interface Correlations {
  /** The mean over chains of γ_t, each about its own mean. */
  readonly gamma: Curve;
  /** The mean of γ_t / γ₀ over the chains that vary. */
  readonly rho: Curve;
  /** The variance of the chains' means, with the divisor count − 1, or 0 for one chain. */
  readonly between: number;
}

/** It centres each chain in place. A lag costs nothing until it is asked for. */
export function correlationsOf(chains: readonly Float64Array[]): Correlations {
  const means = Float64Array.from(chains, centre);
  const gammas = chains.map(lazyAutocovariance);
  const varying = gammas.filter((_, c) => chains[c].some((draw) => draw !== chains[c][0]));
  return {
    gamma: (lag) => varying.reduce((sum, gamma) => sum + gamma(lag), 0) / gammas.length,
    rho: (lag) => varying.reduce((sum, gamma) => sum + gamma(lag) / gamma(0), 0) / varying.length,
    between: chains.length > 1 ? varianceOf(means) : 0,
  };
}
