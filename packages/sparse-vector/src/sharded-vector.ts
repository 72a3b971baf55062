import type { Communicator, SparseBlock } from '@ergode/kernel';
import { gatherJoined, Shards } from '@ergode/numerics';
import { concatenate, keysOf, pickEntries, type PiecewiseBlock } from './blocks';
import { HeapPool } from './heap';
import { MAX_SHARDS, recordsOf, Router } from './router';
import { Table } from './table';

/** A shard of this many entries, with its index and its incoming records, fits in a level-2 cache. */
const ENTRIES_PER_SHARD = 4096;

/** The number of shards for vectors of about this many entries. It never depends on the machine. */
export function shardCountFor(entries: number): number {
  return Math.min(MAX_SHARDS, 2 ** Math.max(0, Math.round(Math.log2(entries / ENTRIES_PER_SHARD))));
}

/** What vectors must have in common for equal keys to be in equal shards. */
export class VectorSpace {
  readonly shards: Shards;
  readonly router: Router;

  constructor(
    communicator: Communicator,
    readonly keyWords: number,
    shardCount: number,
    readonly pool: HeapPool = new HeapPool(),
  ) {
    this.shards = new Shards(communicator, shardCount);
    this.router = new Router(this.shards, keyWords);
  }

  /** This rank's shards of a block that every rank has. */
  split(block: SparseBlock | PiecewiseBlock): Record<number, SparseBlock> {
    if ('pieces' in block) {
      const parts = Array.from(block.pieces(), (piece) => this.split(piece));
      return this.shards.own((shard) => {
        const own = parts.map((part) => part[shard]);
        return concatenate(own, this.keyWords, own[0].columns.length);
      });
    }
    const members = this.shards.own((): number[] => []);
    this.router.ownersOf(keysOf(block, this.keyWords)).forEach((owner, entry) => members[owner]?.push(entry));
    return this.shards.own((shard) => pickEntries(block, this.keyWords, members[shard]));
  }
}

/** `width` sparse vectors with common keys, hashed into shards. A rank holds only its own. */
export class ShardedVector {
  readonly tables: Record<number, Table>;

  constructor(
    readonly space: VectorSpace,
    readonly width: number,
  ) {
    this.tables = space.shards.own(() => new Table(space.pool, space.keyWords, width));
  }

  /** Replaces the contents with this rank's shards of a block. */
  assign(parts: Record<number, SparseBlock>): this {
    const { shards, keyWords } = this.space;
    for (let shard = shards.first; shard < shards.end; shard++) {
      const table = this.tables[shard];
      const part = parts[shard];
      table.load(keysOf(part, keyWords));
      part.columns.forEach((values, c) => table.column(c).set(values.subarray(0, part.count)));
      table.setSupport(part.columns);
    }
    return this;
  }

  /** Adds `factor` times this rank's shards of a block. New keys go after those that are there. */
  add(parts: Record<number, SparseBlock>, factor: number): void {
    const { shards, keyWords } = this.space;
    for (let shard = shards.first; shard < shards.end; shard++) {
      this.tables[shard].merge(recordsOf(parts[shard], keyWords, factor));
    }
  }

  /** A copy of this rank's shards, as `assign` and `add` take them. */
  parts(): Record<number, SparseBlock> {
    return this.space.shards.own((shard) => {
      const table = this.tables[shard];
      const columns = Array.from({ length: this.width }, (_, c) => table.column(c).slice());
      return { count: table.count, keys: table.keys().slice(), columns };
    });
  }

  /** Drops the zeros, and gives every rank the whole of what is left. */
  collect(): SparseBlock {
    const { shards, keyWords } = this.space;
    for (const table of Object.values(this.tables)) table.dropZeros();
    const local = concatenate(Object.values(this.parts()), keyWords, this.width);
    const keys = gatherJoined(shards.communicator, local.keys);
    const columns = local.columns.map((values) => gatherJoined(shards.communicator, values));
    return { count: keys.length / keyWords, keys, columns };
  }

  dispose(): void {
    for (const table of Object.values(this.tables)) table.dispose();
  }
}
