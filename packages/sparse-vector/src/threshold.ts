import { RunError } from '@ergode/kernel';
import type { Shards } from '@ergode/numerics';

/** Writes a shard's count of magnitudes at or above a threshold, the 1-norm of the rest, and its count of nonzeros. */
export type Measure = (shard: number, threshold: number, out: Float64Array, at: number) => void;

/** A whole vector, cut at a threshold. */
export class Split {
  private readonly byShard: Float64Array;
  readonly large: number = 0;
  readonly smallNorm: number = 0;
  readonly nonzeros: number = 0;

  constructor(
    shards: Shards,
    measure: Measure,
    readonly threshold: number,
  ) {
    this.byShard = shards.gather(3, (shard, out, at) => measure(shard, threshold, out, at));
    for (let at = 0; at < this.byShard.length; at += 3) {
      this.large += this.byShard[at];
      this.smallNorm += this.byShard[at + 1];
      this.nonzeros += this.byShard[at + 2];
    }
    if (!Number.isFinite(this.smallNorm) || (threshold === Infinity && this.large > 0)) {
      throw new RunError('The iteration diverged: the vector has an entry that is not a finite number.');
    }
  }

  largeIn(shard: number): number {
    return this.byShard[3 * shard];
  }

  smallNormIn(shard: number): number {
    return this.byShard[3 * shard + 1];
  }
}

/**
 * Cuts at the τ with Σ min(1, |x| / τ) = budget, or gives undefined if there are at most `budget` nonzeros.
 * This is Newton's method in 1/τ on a concave function. After its first step τ only falls, as in Algorithm A.3 of
 * Greene et al. (2022). With the last step's τ as the `guess` it takes about three passes.
 */
export function splitAtBudget(shards: Shards, measure: Measure, budget: number, guess: number): Split | undefined {
  let split = new Split(shards, measure, guess > 0 ? guess : Infinity);
  if (split.nonzeros <= budget) return undefined;
  if (split.large >= budget) split = new Split(shards, measure, Infinity);
  for (let pass = 0; ; pass++) {
    const threshold = Math.max(split.smallNorm / (budget - split.large), Number.MIN_VALUE);
    const next = new Split(shards, measure, threshold);
    // Only rounding can make the count fall after the first pass, or reach the budget.
    if (next.large === split.large || (pass > 0 && next.large < split.large) || next.large >= budget) return next;
    split = next;
  }
}

/** How many of the `count` largest entries each shard holds, and a `floor` under them. Ties go to the lower shards. */
export function countLargest(shards: Shards, measure: Measure, count: number): { budgets: number[]; floor: number } {
  let high = new Split(shards, measure, Infinity);
  let low = new Split(shards, measure, Number.MIN_VALUE);
  // Bisection of the logarithm, with high.large ≤ count throughout.
  let ceiling = Math.max(2 * high.smallNorm, Number.MIN_VALUE);
  while (low.large > count && high.large < count) {
    const middle = Math.sqrt(low.threshold) * Math.sqrt(ceiling);
    if (middle <= low.threshold || middle >= ceiling) break;
    const split = new Split(shards, measure, middle);
    if (split.large > count) low = split;
    else [high, ceiling] = [split, middle];
  }
  let left = count - high.large;
  const budgets = Array.from({ length: shards.count }, (_, shard) => {
    const tied = Math.min(left, low.largeIn(shard) - high.largeIn(shard));
    left -= tied;
    return high.largeIn(shard) + tied;
  });
  return { budgets, floor: high.large === count ? high.threshold : low.threshold };
}
