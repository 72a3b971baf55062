import { bytesOf, type Shards } from '@ergode/numerics';
import { LOG_WEIGHT } from './walk';

/** A fixed number of walkers, dealt evenly to shards. */
export interface Layout {
  readonly shards: Shards;
  readonly count: number;
  readonly width: number;
}

/** The place in the whole population of a shard's first walker. */
export const firstWalker = ({ shards, count }: Layout, shard: number): number =>
  Math.floor((shard * count) / shards.count);

/**
 * Systematic resampling of the whole population: place k goes to the walker at k + `offset` along the summed weights.
 * The weights have a mean of 1, and `totals` holds every shard's sum. The copies keep their order, so most stay on
 * their rank.
 */
export function resample(
  layout: Layout,
  walkersOf: (shard: number) => Float64Array,
  totals: Float64Array,
  offset: number,
): void {
  const { shards, count, width } = layout;
  const { communicator } = shards;
  const before = [0];
  for (const total of totals) before.push(before[before.length - 1] + total);
  const placeAt = (weight: number): number => Math.min(count, Math.max(0, Math.ceil(weight - offset)));
  // Rounding must not leave the last places empty, nor give them to a shard with no weight.
  const firstPlace = (shard: number): number =>
    before[shard] === before[shards.count] ? count : placeAt(before[shard]);

  const [from, to] = [firstPlace(shards.first), firstPlace(shards.end)];
  const copies = new Float64Array((to - from) * width);
  let place = from;
  for (let shard = shards.first; shard < shards.end; shard++) {
    const walkers = walkersOf(shard);
    const end = firstPlace(shard + 1);
    for (let at = 0, sum = before[shard]; place < end; at += width) {
      sum += Math.exp(walkers[at + LOG_WEIGHT]);
      const upTo = at + width === walkers.length ? end : Math.min(end, placeAt(sum));
      for (; place < upTo; place++) {
        const target = (place - from) * width;
        for (let i = 0; i < width; i++) copies[target + i] = walkers[at + i];
        copies[target + LOG_WEIGHT] = 0;
      }
    }
  }

  const cut = (rank: number): number => Math.max(0, firstWalker(layout, shards.firstOf(rank)) - from) * width;
  const parts = Array.from({ length: communicator.size }, (_, rank) =>
    bytesOf(copies.subarray(cut(rank), cut(rank + 1))),
  );
  let [shard, filled] = [shards.first, 0];
  for (let part of communicator.allToAll(parts)) {
    while (part.length > 0) {
      const room = bytesOf(walkersOf(shard)).subarray(filled);
      room.set(part.subarray(0, room.length));
      [shard, filled] = part.length >= room.length ? [shard + 1, 0] : [shard, filled + part.length];
      part = part.subarray(room.length);
    }
  }
}
