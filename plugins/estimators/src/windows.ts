import type { Curve } from './correlations';

// Rules for where to stop summing a correlation function ρ of n lags, with ρ₀ = 1.

export interface Window {
  /** The last lag in the sum. */
  readonly lags: number;
  /** 1 + 2 Σ ρ_t. */
  readonly time: number;
}

/** The smallest M with M ≥ factor · τ(M), or every lag. Sokal's rule, as in emcee. */
export function sokalWindow(rho: Curve, n: number, factor: number): Window {
  let lags = 0;
  let time = 1;
  while (lags < factor * time && lags + 1 < n) time += 2 * rho(++lags);
  return { lags, time };
}

/**
 * Sums the pairs ρ_2k + ρ_2k+1 while they are positive (Geyer 1992). Unlike Sokal's rule, this follows a weak slow tail
 * under fast noise, and is not stopped by an alternating sign.
 */
export function positivePairsWindow(rho: Curve, n: number): Window {
  let lags = 1;
  let time = 1 + 2 * rho(1);
  for (; lags + 2 < n && rho(lags + 1) + rho(lags + 2) > 0; lags += 2) {
    time += 2 * (rho(lags + 1) + rho(lags + 2));
  }
  return { lags, time };
}
