import type { ColumnEntries, SparseBlock } from '@ergode/kernel';
import type { Shards } from '@ergode/numerics';
import { type Block, Heap } from './heap';

/** The hash gives 12 bits to choose a shard. */
export const MAX_SHARDS = 4096;

/**
 * Carries contributions to the shards that own their keys. A shard gets its records in the order of sending, rank by
 * rank, which is the order of the sending shards whatever the number of ranks.
 *
 * A message is 32-bit words (whether the sender has more, then a count for each of the receiver's shards), padding to
 * 8 bytes, and the records.
 */
export class Router {
  private readonly heap = new Heap();
  private readonly shift: number;
  private readonly counts: number;
  private readonly cursors: number;
  private records: Block = this.heap.allocate(0);
  private owners: Block = this.heap.allocate(0);
  private staged = 0;

  /** The number of shards is a power of two, at most `MAX_SHARDS`. */
  constructor(
    private readonly shards: Shards,
    private readonly keyWords: number,
  ) {
    this.shift = Math.log2(MAX_SHARDS / shards.count);
    this.counts = this.heap.allocate(4 * shards.count).address;
    this.cursors = this.heap.allocate(4 * shards.count).address;
    this.heap.wordsAt(this.counts, shards.count).fill(0);
  }

  /** The shard of each key. */
  ownersOf(keys: Uint32Array): Uint16Array {
    const { heap } = this;
    const count = keys.length / this.keyWords;
    const address = heap.scratch(keys.byteLength + 2 * count);
    heap.words.set(keys, address / 4);
    heap.loops.findOwners(address, count, address + keys.byteLength, this.shift, this.keyWords / 2);
    return new Uint16Array(heap.bytes.buffer, address + keys.byteLength, count).slice();
  }

  /**
   * Queues each column's entries times its `width` weights. `initiators` has a flag for each weight. An entry is left
   * out if all its products are below `floor`.
   */
  send(entries: ColumnEntries, weights: Float64Array, initiators: Uint8Array, width: number, floor: number = 0): void {
    const { heap, keyWords } = this;
    const columns = weights.length / width;
    const count = entries.ends[columns - 1];
    const recordBytes = 4 * keyWords + 8 * width;
    this.records = this.extend(this.records, this.staged * recordBytes, count * recordBytes);
    this.owners = this.extend(this.owners, this.staged * 2, count * 2 + 2);

    const keysAt = heap.scratch(count * (4 * keyWords + 8) + columns * (9 * width + 4));
    const valuesAt = keysAt + 4 * keyWords * count;
    const weightsAt = valuesAt + 8 * count;
    const endsAt = weightsAt + weights.byteLength;
    const initiatorsAt = endsAt + 4 * columns;
    heap.words.set(entries.keys.subarray(0, count * keyWords), keysAt / 4);
    heap.numbers.set(entries.values.subarray(0, count), valuesAt / 8);
    heap.numbers.set(weights, weightsAt / 8);
    heap.words.set(entries.ends.subarray(0, columns), endsAt / 4);
    heap.bytes.set(initiators, initiatorsAt);
    const kept =
      floor > 0 ? heap.loops.screen(keysAt, valuesAt, endsAt, columns, weightsAt, floor, keyWords / 2, width) : count;
    // prettier-ignore
    heap.loops.stage(
      keysAt, valuesAt, endsAt, columns, weightsAt, initiatorsAt,
      this.records.address + this.staged * recordBytes, this.owners.address + this.staged * 2,
      this.counts, this.shift, keyWords / 2, width,
    );
    this.staged += kept;
  }

  /** Exchanges what every rank has queued, and tells whether any of them has `more` to send. */
  deliver(width: number, more: boolean, receive: (shard: number, records: Uint8Array) => void): boolean {
    const { shards } = this;
    const recordBytes = 4 * this.keyWords + 8 * width;
    const messages = shards.communicator.allToAll(this.pack(recordBytes, more));
    const owned = shards.end - shards.first;
    const headers = messages.map((message) => new Uint32Array(message.buffer, message.byteOffset, owned + 1));
    const positions = messages.map(() => headerBytes(owned));
    for (let i = 0; i < owned; i++) {
      for (let rank = 0; rank < messages.length; rank++) {
        const bytes = headers[rank][i + 1] * recordBytes;
        if (bytes > 0) receive(shards.first + i, messages[rank].subarray(positions[rank], (positions[rank] += bytes)));
      }
    }
    return headers.some((header) => header[0] === 1);
  }

  private pack(recordBytes: number, more: boolean): Uint8Array[] {
    const { heap, shards } = this;
    const ranks = shards.communicator.size;
    let address = heap.scratch(this.staged * recordBytes + 4 * shards.count + 8 * ranks);
    const { words } = heap;
    const messages: Uint8Array[] = [];
    for (let rank = 0; rank < ranks; rank++) {
      const first = shards.firstOf(rank);
      const end = shards.firstOf(rank + 1);
      const start = address;
      words[start / 4] = +more;
      address += headerBytes(end - first);
      for (let shard = first; shard < end; shard++) {
        const count = words[this.counts / 4 + shard];
        words[this.counts / 4 + shard] = 0;
        words[start / 4 + 1 + shard - first] = count;
        words[this.cursors / 4 + shard] = address;
        address += count * recordBytes;
      }
      messages.push(heap.bytes.subarray(start, address));
    }
    heap.loops.distribute(this.records.address, this.staged, this.owners.address, this.cursors, recordBytes / 8);
    this.staged = 0;
    return messages;
  }

  private extend(block: Block, used: number, extra: number): Block {
    if (used + extra <= block.bytes) return block;
    const larger = this.heap.allocate(2 * (used + extra));
    this.heap.bytes.copyWithin(larger.address, block.address, block.address + used);
    this.heap.free(block);
    return larger;
  }
}

/** `factor` times a block, as records from initiators: each key, then its values with their lowest bits set. */
export function recordsOf({ count, keys, columns }: SparseBlock, keyWords: number, factor: number): Uint8Array {
  const length = keyWords / 2 + columns.length;
  const numbers = new Float64Array(count * length);
  const words = new Uint32Array(numbers.buffer);
  for (let i = 0; i < count; i++) {
    for (let w = 0; w < keyWords; w++) words[2 * i * length + w] = keys[i * keyWords + w];
    for (let c = 0, at = i * length + keyWords / 2; c < columns.length; c++, at++) {
      numbers[at] = factor * columns[c][i];
      words[2 * at] |= 1;
    }
  }
  return new Uint8Array(numbers.buffer);
}

function headerBytes(shards: number): number {
  return 8 * Math.ceil((shards + 1) / 2);
}
