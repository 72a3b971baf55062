import type { Compressor, Random } from '@ergode/kernel';
import type { ShardedVector } from './sharded-vector';
import { countLargest, type Measure, Split, splitAtBudget } from './threshold';

export interface Streams {
  /** The same on every rank. */
  readonly common: Random;
  readonly byShard: Record<number, Random>;
}

/**
 * Compresses one vector of a block in place, to `compressor.keep` nonzeros over all shards.
 * Gives the magnitude from which entries were kept exactly (0 if all were), which is the best `guess` for next time.
 */
export function compressColumn(
  vector: ShardedVector,
  column: number,
  compressor: Compressor,
  streams: Streams,
  guess: number,
): number {
  const { shards } = vector.space;
  const measure: Measure = (shard, threshold, out, at) => vector.tables[shard].measure(column, threshold, out, at);
  const thin = (shard: number, values: Float64Array, budget: number): void => {
    if (budget === 0) values.fill(0);
    else compressor.compress(values, budget, streams.byShard[shard]);
  };

  if (compressor.allocation === 'largest') {
    const { budgets } = countLargest(shards, measure, compressor.keep);
    for (let s = shards.first; s < shards.end; s++) thin(s, vector.tables[s].column(column), budgets[s]);
    return 0;
  }

  if (compressor.allocation === 'multinomial') {
    const whole = new Split(shards, measure, Infinity);
    if (whole.nonzeros === 0) return 0;
    const budgets = drawBudgets(whole, shards.count, compressor.keep, streams.common);
    for (let s = shards.first; s < shards.end; s++) {
      const values = vector.tables[s].column(column);
      const factor = (budgets[s] * whole.smallNorm) / (compressor.keep * whole.smallNormIn(s));
      for (let i = 0; i < values.length; i++) values[i] *= factor;
      thin(s, values, budgets[s]);
    }
    return 0;
  }

  const split = splitAtBudget(shards, measure, compressor.keep, guess);
  if (!split) return 0;
  // Systematic sampling rounds each shard's expected number of samples up or down, and keeps their total.
  const samples = Math.max(0, compressor.keep - split.large);
  const unit = split.smallNorm / samples;
  const offset = streams.common.uniform();
  let norm = 0;
  let dealt = 0;
  for (let s = 0; s < shards.end; s++) {
    norm += split.smallNormIn(s);
    const reached = norm === split.smallNorm ? samples : Math.min(samples, Math.floor(norm / unit + offset));
    const budget = reached - dealt;
    dealt = reached;
    if (s < shards.first) continue;
    vector.tables[s].changeSmall(column, split.threshold, (small) => {
      if (budget > 0) adjustToBudget(small, unit, split.smallNormIn(s) / unit, budget);
      thin(s, small, budget);
    });
  }
  return split.threshold;
}

/** Multinomial counts, in proportion to the shards' 1-norms. */
function drawBudgets(whole: Split, shards: number, draws: number, random: Random): Uint32Array {
  const budgets = new Uint32Array(shards);
  if (shards === 1) return budgets.fill(draws);
  const ends = new Float64Array(shards);
  for (let s = 0, norm = 0; s < shards; s++) ends[s] = norm += whole.smallNormIn(s);
  for (let draw = 0; draw < draws; draw++) {
    const position = random.uniform() * whole.smallNorm;
    let shard = 0;
    for (let stride = shards / 2; stride >= 1; stride /= 2) if (position >= ends[shard + stride - 1]) shard += stride;
    budgets[shard]++;
  }
  return budgets;
}

/**
 * Changes the first few probabilities |x| / unit so that their sum goes from `expected` to `budget`, its floor or
 * ceiling, and each keeps its mean. Greene et al. (2022), Algorithm A.4.
 */
function adjustToBudget(values: Float64Array, unit: number, expected: number, budget: number): void {
  const raise = budget > expected;
  let left = Math.abs(budget - expected);
  // The odds of having been rounded the other way.
  const odds = left < 1 ? left / (1 - left) : Infinity;
  for (let i = 0; i < values.length && left > 0; i++) {
    const probability = Math.abs(values[i]) / unit;
    const room = raise
      ? Math.min(1 - probability, probability * odds)
      : Math.min(probability, (1 - probability) * odds);
    if (!(room > 0)) continue;
    const change = Math.min(room, left);
    left -= change;
    values[i] = Math.sign(values[i]) * unit * (raise ? probability + change : probability - change);
  }
}
