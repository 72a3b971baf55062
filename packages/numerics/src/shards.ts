import type { Communicator } from '@ergode/kernel';

/** The bytes under a typed array, or under its first `length` elements. */
export function bytesOf(array: Float64Array | Uint32Array, length: number = array.length): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, length * array.BYTES_PER_ELEMENT);
}

/** Every rank's array, joined in rank order. */
export function gatherJoined<T extends Float64Array | Uint32Array>(communicator: Communicator, local: T): T {
  if (communicator.size === 1) return local;
  const parts = communicator.allGather(bytesOf(local));
  const Type = local.constructor as new (length: number) => T;
  const joined = new Type(parts.reduce((total, part) => total + part.length, 0) / local.BYTES_PER_ELEMENT);
  const bytes = bytesOf(joined);
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return joined;
}

/** Every rank's list, joined in rank order. The items travel as JSON, so their numbers must be finite. */
export function gatherLists<T>(communicator: Communicator, local: readonly T[]): T[] {
  const parts = communicator.allGather(new TextEncoder().encode(JSON.stringify(local)));
  // A decoder takes no shared memory, hence the copy.
  return parts.flatMap((part) => JSON.parse(new TextDecoder().decode(part.slice())) as T[]);
}

/**
 * Logical pieces of work, dealt to the ranks in unbroken runs. Rank order is then shard order, and a sum taken in
 * shard order has the same bits on any number of ranks.
 */
export class Shards {
  /** This rank owns the shards from `first` up to `end`. */
  readonly first: number;
  readonly end: number;

  constructor(
    readonly communicator: Communicator,
    readonly count: number,
  ) {
    this.first = this.firstOf(communicator.rank);
    this.end = this.firstOf(communicator.rank + 1);
  }

  firstOf(rank: number): number {
    return Math.ceil((rank * this.count) / this.communicator.size);
  }

  /** One value for each of this rank's shards, by shard number. */
  own<T>(make: (shard: number) => T): Record<number, T> {
    const made: Record<number, T> = {};
    for (let shard = this.first; shard < this.end; shard++) made[shard] = make(shard);
    return made;
  }

  /** Collects `width` numbers from every shard. `write` puts one shard's into `out`, from `at` on. */
  gather(width: number, write: (shard: number, out: Float64Array, at: number) => void): Float64Array {
    const local = new Float64Array((this.end - this.first) * width);
    for (let shard = this.first; shard < this.end; shard++) write(shard, local, (shard - this.first) * width);
    return gatherJoined(this.communicator, local);
  }

  /** As `gather`, but adds the shards up. */
  sum(width: number, write: (shard: number, out: Float64Array, at: number) => void): Float64Array {
    const rows = this.gather(width, write);
    const total = new Float64Array(width);
    for (let at = 0; at < rows.length; at += width) for (let i = 0; i < width; i++) total[i] += rows[at + i];
    return total;
  }
}
