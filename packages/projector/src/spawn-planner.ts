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
      const listed = this.listed[shard];
      listed.count = 0;
      listed.reserve(part.count);
      for (let entry = 0; entry < part.count; entry++) append(listed, part, entry, scales, 1);
      return { listed };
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
    let total = 0;
    for (let i = 0; i < count; i++) {
      const expected = importances[i] >= threshold ? 0 : importances[i] * drawsPerImportance;
      total += fractions[i] = expected - Math.floor(expected);
    }
    // A last entry, which is no state, makes the total whole.
    fractions[count] = Math.ceil(total) - total;
    if (total > 0) rounder.compress(fractions.subarray(0, count + 1), Math.ceil(total), random);

    const listed = this.listed[shard];
    const sampled = this.sampled[shard];
    listed.count = sampled.count = 0;
    sampled.reserve(count + Math.ceil((this.width * rounder.keep) / BATCH_SIZE) + 1);
    for (let i = 0; i < count; i++) {
      if (importances[i] >= threshold) {
        listed.reserve(listed.count + 1);
        append(listed, part, i, scales, 1);
        continue;
      }
      const expected = importances[i] * drawsPerImportance;
      let draws = Math.floor(expected) + Math.floor(fractions[i] + 0.5);
      // A state that is sure of a draw divides by the number it got, which adds no noise.
      const share = 1 / (expected < 1 ? expected : draws);
      for (; draws > 0; draws -= BATCH_SIZE) {
        sampled.draws[sampled.count] = Math.min(draws, BATCH_SIZE);
        append(sampled, part, i, scales, share);
      }
    }
  }
}

function append(parents: Parents, part: IterateShard, entry: number, scales: SpawnScales, share: number): void {
  const { keyWords, width } = parents;
  const at = parents.count++;
  for (let w = 0; w < keyWords; w++) parents.keys[at * keyWords + w] = part.keys[entry * keyWords + w];
  for (let c = 0; c < width; c++) {
    const value = part.columns[c][entry];
    parents.weights[at * width + c] = value * scales.factors[c] * share;
    parents.initiators[at * width + c] = +(Math.abs(value) >= scales.initiatorFloors[c]);
  }
}
