import { linearRegression } from 'simple-statistics';

export interface Estimate {
  /** With the correction. */
  readonly value: number;
  readonly correction: number;
}

const FITTED_ROUNDS = 3;
/** The last correction must be below this share of the first that is fitted, or the line says nothing. */
const MOST_REMAINING = 0.9;

/** Where a straight line through a level's last rounds reaches zero correction. */
export function extrapolate(rounds: readonly Estimate[]): number | null {
  const fitted = rounds.slice(-FITTED_ROUNDS);
  const last = fitted[fitted.length - 1];
  if (last.value + last.correction === last.value) return last.value;
  if (!(Math.abs(last.correction) < MOST_REMAINING * Math.abs(fitted[0].correction))) return null;
  return last.value + linearRegression(fitted.map(({ value, correction }) => [correction, value - last.value])).b;
}
