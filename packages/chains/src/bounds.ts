import { inverseLogit } from '@ergode/numerics';

/** The value whose `unconstrain` is q. */
export function constrain(q: number, lower: number, upper: number): number {
  if (upper === Infinity) return lower === -Infinity ? q : lower + Math.exp(q);
  if (lower === -Infinity) return upper - Math.exp(q);
  // Measuring from the nearer bound keeps the digits of a small distance.
  const distance = (upper - lower) * inverseLogit(-Math.abs(q));
  return q < 0 ? lower + distance : upper - distance;
}

/** The log of the distance to a single bound, or the logit between two. */
export function unconstrain(x: number, lower: number, upper: number): number {
  if (upper === Infinity) return lower === -Infinity ? x : Math.log(x - lower);
  return lower === -Infinity ? Math.log(upper - x) : Math.log((x - lower) / (upper - x));
}
