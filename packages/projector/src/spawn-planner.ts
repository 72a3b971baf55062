import { BATCH_SIZE, type ColumnSampler, type Compressor, type Random, type SparseColumns } from '@ergode/kernel';
import type { Shards } from '@ergode/numerics';
import { type Measure, Parents, type SpawnPlan, splitAtBudget, withRoom } from '@ergode/sparse-vector';
import type { Iterate, IterateShard } from './iterate';

/** What multiplies each vector's entries, and the magnitude from which an entry is an initiator. */
export interface SpawnScales {
  readonly factors: readonly number[];
  readonly initiatorFloors: readonly number[];
}

/**
 * Decides which columns to list and which to sample. With a matrix compressor, a state expects draws in proportion to
 * its amplitudes, and its column is listed when that would take no longer. The compressor rounds the expected numbers.
 */
export class SpawnPlanner {
  private readonly listed: Record<number, Parents>;
  private readonly sampled: Record<number, Parents>;
  private readonly importances: Record<number, Float64Array>;
  private readonly sampler: ColumnSampler | undefined;
  private readonly chosen = new Choice();
  private fractions = new Float64Array(0);

  constructor(
    private readonly operator: SparseColumns,
    private readonly shards: Shards,
    private readonly width: number,
    private readonly matrixCompressor: Compressor | undefined,
  ) {
    this.listed = shards.own(() => new Parents(operator.keyWords, width));
    this.sampled = shards.own(() => new Parents(operator.keyWords, width));
    this.importances = shards.own(() => new Float64Array(0));
    this.sampler = matrixCompressor && operator.sampler?.();
  }

  plan(iterate: Iterate, scales: SpawnScales, streams: Record<number, Random>): Record<number, SpawnPlan> {
    const { shards, sampler, matrixCompressor } = this;
    if (sampler && matrixCompressor) {
      const columnLength = this.operator.typicalColumnLength;
      const budget = (this.width * matrixCompressor.keep) / columnLength;
      const split = splitAtBudget(shards, this.weigh(iterate), budget, iterate.samplingThreshold);
      iterate.samplingThreshold = split?.threshold ?? 0;
      if (split) {
        return shards.own((shard) => {
          const random = streams[shard];
          this.dealDraws(shard, iterate.shards[shard], scales, split.threshold, matrixCompressor, random);
          return { listed: this.listed[shard], sampled: { parents: this.sampled[shard], sampler, random } };
        });
      }
    }
    return shards.own((shard) => {
      const part = iterate.shards[shard];
      const { entries, shares } = this.chosen.reserve(part.count);
      for (let i = 0; i < part.count; i++) entries[i] = i;
      shares.fill(1, 0, part.count);
      copyParents(this.listed[shard], part, this.chosen, part.count, scales);
      return { listed: this.listed[shard] };
    });
  }

  /** A state's importance is the sum of its shares of the vectors' 1-norms. */
  private weigh(iterate: Iterate): Measure {
    const { shards, importances } = this;
    for (let shard = shards.first; shard < shards.end; shard++) {
      const { count, columns } = iterate.shards[shard];
      const sums = (importances[shard] = withRoom(importances[shard], count)).fill(0, 0, count);
      for (let c = 0; c < columns.length; c++) {
        const values = columns[c];
        const share = 1 / iterate.norms[c];
        for (let i = 0; i < count; i++) sums[i] += Math.abs(values[i]) * share;
      }
    }
    return (shard, threshold, out, at) => {
      const { count } = iterate.shards[shard];
      const sums = importances[shard];
      let large = 0;
      let rest = 0;
      for (let i = 0; i < count; i++) {
        if (sums[i] >= threshold) large++;
        else rest += sums[i];
      }
      out[at] = large;
      out[at + 1] = rest;
      out[at + 2] = count;
    };
  }

  private dealDraws(
    shard: number,
    part: IterateShard,
    scales: SpawnScales,
    threshold: number,
    rounder: Compressor,
    random: Random,
  ): void {
    const { count } = part;
    const importances = this.importances[shard];
    const drawsPerImportance = this.operator.typicalColumnLength / threshold;
    const fractions = (this.fractions = withRoom(this.fractions, count + 1));
    const total = writeFractions(importances, count, threshold, drawsPerImportance, fractions);
    // A last entry, which is no state, makes the total whole.
    fractions[count] = Math.ceil(total) - total;
    if (total > 0) rounder.compress(fractions.subarray(0, count + 1), Math.ceil(total), random);

    const sampled = this.sampled[shard];
    const room = count + Math.ceil((this.width * rounder.keep) / BATCH_SIZE) + 1;
    const { entries, shares } = this.chosen.reserve(room);
    sampled.reserve(room);
    const heavy: number[] = [];
    const taken = roundDraws(
      importances,
      count,
      threshold,
      drawsPerImportance,
      fractions,
      this.chosen,
      sampled.draws,
      heavy,
    );
    copyParents(sampled, part, this.chosen, taken, scales);
    entries.set(heavy);
    shares.fill(1, 0, heavy.length);
    copyParents(this.listed[shard], part, this.chosen, heavy.length, scales);
  }
}

/** Writes the fractional part of each sampled state's expected draws, and gives their sum. */
function writeFractions(
  importances: Float64Array,
  count: number,
  threshold: number,
  rate: number,
  out: Float64Array,
): number {
  const [limit, scale] = [+threshold, +rate];
  let total = 0;
  for (let i = 0; i < count; i++) {
    const importance = importances[i];
    const expected = importance * scale;
    const fraction = importance < limit ? expected - Math.floor(expected) : 0;
    out[i] = fraction;
    total += fraction;
  }
  return total;
}

/** Adds the rounded fractions to the whole draws. Chooses the states that have any, and gives their number. */
function roundDraws(
  importances: Float64Array,
  count: number,
  threshold: number,
  rate: number,
  rounded: Float64Array,
  { entries, shares }: Choice,
  draws: Uint32Array,
  heavy: number[],
): number {
  const [limit, scale, most] = [+threshold, +rate, BATCH_SIZE | 0];
  let taken = 0;
  for (let i = 0; i < count; i++) {
    const importance = importances[i];
    if (importance >= limit) {
      heavy.push(i);
      continue;
    }
    const expected = importance * scale;
    const whole = expected | 0;
    let dealt = (whole + ((rounded[i] + 0.5) | 0)) | 0;
    // A state that is sure of a draw divides by the number it got, which adds no noise. Arithmetic stands in for
    // the branches here, which could not be predicted.
    const unsure = ((whole - 1) >> 31) & 1;
    const share = 1 / ((dealt & (unsure - 1)) + unsure * expected);
    for (; dealt > most; dealt -= most) {
      entries[taken] = i;
      shares[taken] = share;
      draws[taken++] = most;
    }
    entries[taken] = i;
    shares[taken] = share;
    draws[taken] = dealt;
    taken += 1 + ((dealt - 1) >> 31);
  }
  return taken;
}

/** Entries of a shard, each with the share of its weight that one pass over its column carries. */
class Choice {
  entries = new Int32Array(0);
  shares = new Float64Array(0);

  reserve(count: number): this {
    this.entries = withRoom(this.entries, count);
    this.shares = withRoom(this.shares, count);
    return this;
  }
}

function copyParents(parents: Parents, part: IterateShard, choice: Choice, count: number, scales: SpawnScales): void {
  parents.reserve((parents.count = count));
  const { keyWords, width, keys, weights, initiators } = parents;
  const { entries, shares } = choice;
  const source = part.keys;
  for (let w = 0; w < keyWords; w += 2) {
    for (let i = 0, to = w; i < count; i++, to += keyWords) {
      const from = entries[i] * keyWords + w;
      keys[to] = source[from];
      keys[to + 1] = source[from + 1];
    }
  }
  for (let c = 0; c < width; c++) {
    const values = part.columns[c];
    const factor = scales.factors[c];
    const floor = scales.initiatorFloors[c];
    for (let i = 0, to = c; i < count; i++, to += width) {
      const value = values[entries[i]];
      weights[to] = value * factor * shares[i];
      initiators[to] = +(Math.abs(value) >= floor);
    }
  }
}
