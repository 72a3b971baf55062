import { BATCH_SIZE, type ColumnSampler, type Random, type SparseColumns } from '@ergode/kernel';
import { withRoom } from './blocks';
import type { ShardedVector } from './sharded-vector';

/** Entries in flight between shards, over all ranks. A longer product goes in rounds. */
const ROUND_ENTRIES = 2 ** 19;
const LEAST_ENTRIES_PER_SHARD = 2 ** 13;
/** One rank may own every shard, and then stages and sorts a whole round in one WebAssembly memory. */
const MOST_ROUND_BYTES = 2 ** 29;

/** The entries that one shard sends in a round. They fix the order of sums, so the machine has no say. */
export function roundAllowance(shards: number, keyWords: number, width: number): number {
  const most = Math.ceil(MOST_ROUND_BYTES / (shards * (4 * keyWords + 8 * width)));
  return Math.min(most, Math.max(LEAST_ENTRIES_PER_SHARD, ROUND_ENTRIES / shards));
}

/** Columns to add to a block of `width` vectors. Column j has its weights and flags from `j * width` on. */
export class Parents {
  count = 0;
  keys = new Uint32Array(0);
  weights = new Float64Array(0);
  initiators = new Uint8Array(0);
  /** For sampled columns: from 1 to `BATCH_SIZE`. */
  draws = new Uint32Array(0);

  constructor(
    readonly keyWords: number,
    readonly width: number,
  ) {}

  reserve(count: number): void {
    this.keys = withRoom(this.keys, count * this.keyWords);
    this.weights = withRoom(this.weights, count * this.width);
    this.initiators = withRoom(this.initiators, count * this.width);
    this.draws = withRoom(this.draws, count);
  }
}

/** What one shard contributes to a product. */
export interface SpawnPlan {
  readonly listed: Parents;
  /** Listed contributions of smaller magnitude are dropped. */
  readonly floor?: number;
  readonly sampled?: { readonly parents: Parents; readonly sampler: ColumnSampler; readonly random: Random };
}

/**
 * Adds the off-diagonal part of weighted columns to `target`. Gives this rank's count of elements evaluated, by
 * shard: one for each entry listed and one for each draw.
 */
export function spawn(
  operator: SparseColumns,
  plans: Record<number, SpawnPlan>,
  target: ShardedVector,
): Record<number, number> {
  const { shards, router, keyWords } = target.space;
  const { width } = target;
  const allowance = roundAllowance(shards.count, keyWords, width);
  const columnLength = Math.max(1, operator.maxColumnLength);
  const evaluated = shards.own(() => 0);
  const cursors = shards.own(() => ({ listed: 0, sampled: 0 }));

  /** Sends one shard's part of a round, and tells whether it has more. */
  const advance = (shard: number): boolean => {
    const { listed, sampled, floor } = plans[shard];
    const cursor = cursors[shard];
    let work = 0;
    const room = (): number => Math.min(BATCH_SIZE, allowance - work);
    while (cursor.listed < listed.count && work < allowance) {
      const from = cursor.listed;
      const to = (cursor.listed = Math.min(listed.count, from + Math.max(1, Math.floor(room() / columnLength))));
      const entries = operator.list(listed.keys.subarray(from * keyWords, to * keyWords));
      work += entries.ends[to - from - 1];
      const flags = listed.initiators.subarray(from * width, to * width);
      router.send(entries, listed.weights.subarray(from * width, to * width), flags, width, floor);
    }
    while (sampled && cursor.sampled < sampled.parents.count && work < allowance) {
      const { count, keys, draws, weights, initiators } = sampled.parents;
      const from = cursor.sampled;
      let to = from;
      let total = 0;
      const most = room();
      do total += draws[to++];
      while (to < count && total + draws[to] <= most);
      cursor.sampled = to;
      work += total;
      const batch = keys.subarray(from * keyWords, to * keyWords);
      const entries = sampled.sampler(batch, draws.subarray(from, to), sampled.random);
      const flags = initiators.subarray(from * width, to * width);
      router.send(entries, weights.subarray(from * width, to * width), flags, width);
    }
    evaluated[shard] += work;
    return cursor.listed < listed.count || cursor.sampled < (sampled?.parents.count ?? 0);
  };

  let more: boolean;
  do {
    more = false;
    for (let shard = shards.first; shard < shards.end; shard++) more = advance(shard) || more;
  } while (router.deliver(width, more, (shard, records) => target.tables[shard].merge(records)));
  return evaluated;
}

/** The bytes that `spawn` holds in flight, over all ranks, for a product of this many entries. */
export function spawnMemory(entries: number, shards: number, keyWords: number, width: number): number {
  const inFlight = Math.min(entries, shards * roundAllowance(shards, keyWords, width));
  // Staged, sorted, and two mailboxes.
  return 4 * inFlight * (4 * keyWords + 8 * width);
}
