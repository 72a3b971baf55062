export interface Estimate {
  /** With the correction. */
  readonly value: number;
  readonly correction: number;
}

/** The last correction must be below this share of the one before, or the line says nothing. */
const MOST_REMAINING = 0.9;

/** Where the line through a level's last two rounds reaches zero correction. Earlier rounds would bend it. */
export function extrapolate(rounds: readonly Estimate[]): number | null {
  const [last, before = last] = rounds.toReversed();
  if (last.value + last.correction === last.value) return last.value;
  if (!(Math.abs(last.correction) < MOST_REMAINING * Math.abs(before.correction))) return null;
  return last.value + ((last.value - before.value) * last.correction) / (before.correction - last.correction);
}
