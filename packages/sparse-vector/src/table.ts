import type { Block, Heap, HeapPool } from './heap';

/** Keys are looked up this many at a time, so that the work area stays in cache. */
const LOOKUP_BATCH = 8192;
/** Up to this capacity the index is at most a quarter full, which saves probes. Above it, half, which saves cache. */
const ROOMY_CAPACITY = 16384;

/**
 * One shard of `width` sparse vectors with common keys: dense arrays in the order of insertion, and a hash index.
 * Views of it last until anything in its pool allocates.
 */
export class Table {
  count = 0;
  /** The loaded entries, which come first. Only they take contributions from non-initiators. */
  private open = 0;
  private capacity = 0;
  private mask = 0;
  /** The index is built when first needed, so that it is still in the cache when it is used. */
  private indexed = false;
  private block: Block;
  private readonly lanes: number;

  constructor(
    private readonly pool: HeapPool,
    readonly keyWords: number,
    readonly width: number,
  ) {
    this.lanes = keyWords / 2;
    this.block = this.allocate(64);
  }

  /** About what one entry costs, with the spare capacity and the index. */
  static bytesPerEntry(keyWords: number, width: number): number {
    return 1.5 * (4 * keyWords + 8 * width + 12);
  }

  keys(): Uint32Array {
    return this.heap.wordsAt(this.block.address, this.count * this.keyWords);
  }

  column(column: number): Float64Array {
    return this.heap.numbersAt(this.columnAddress(column), this.count);
  }

  /** Replaces the contents with distinct keys. The caller then writes every column. */
  load(keys: Uint32Array): void {
    this.count = this.open = 0;
    const count = keys.length / this.keyWords;
    if (count >= this.capacity) this.grow(count + 1);
    this.count = this.open = count;
    this.heap.words.set(keys, this.block.address / 4);
    this.indexed = false;
  }

  /** After `load`, for several vectors: non-initiators may add to vector c only where `columns[c]` is nonzero. */
  setSupport(columns: readonly Float64Array[]): void {
    const { width, open } = this;
    if (width === 1) return;
    const support = this.heap.bytes.subarray(this.supportAddress);
    for (let c = 0; c < width; c++) {
      const values = columns[c];
      for (let i = 0; i < open; i++) support[i * width + c] = +(values[i] !== 0);
    }
  }

  /** Adds records, as `Router` lays them out. */
  merge(records: Uint8Array): void {
    const recordBytes = 8 * (this.lanes + this.width);
    for (let at = 0; at < records.length;) {
      if (8 * (this.capacity - this.count) < this.capacity) this.grow(2 * this.capacity);
      this.index();
      const taken = Math.min((records.length - at) / recordBytes, this.capacity - this.count, LOOKUP_BATCH);
      const { heap } = this;
      const inbox = heap.scratch(taken * (recordBytes + 4));
      heap.bytes.set(records.subarray(at, (at += taken * recordBytes)), inbox);
      // prettier-ignore
      this.count = heap.loops.merge(
        inbox, taken, inbox + taken * recordBytes, this.block.address, this.columnAddress(0), this.count, this.open,
        this.slotsAddress, this.mask, this.lanes, this.width, this.columnBytes, this.supportAddress,
      );
    }
  }

  /** Writes the entry number of each key, or -1. `keys` must not be a view of this pool. */
  find(keys: Uint32Array, out: Int32Array): void {
    const { heap, keyWords } = this;
    const total = keys.length / keyWords;
    this.index();
    for (let first = 0; first < total; first += LOOKUP_BATCH) {
      const count = Math.min(LOOKUP_BATCH, total - first);
      const queries = heap.scratch(4 * count * (keyWords + 1));
      const found = queries + 4 * count * keyWords;
      heap.words.set(keys.subarray(first * keyWords, (first + count) * keyWords), queries / 4);
      const values = this.columnAddress(0);
      heap.loops.find(queries, count, found, this.block.address, values, this.slotsAddress, this.mask, this.lanes);
      out.set(new Int32Array(heap.words.buffer, found, count), first);
    }
  }

  /** Writes the count of magnitudes at or above a positive threshold, the 1-norm of the rest, and the nonzeros. */
  measure(column: number, threshold: number, out: Float64Array, at: number): void {
    const { heap } = this;
    const result = heap.scratch(24);
    heap.loops.measure(this.columnAddress(column), this.count, threshold, result);
    for (let i = 0; i < 3; i++) out[at + i] = heap.numbers[result / 8 + i];
  }

  /** Lets `change` rewrite the nonzero values whose magnitude is below a positive threshold. */
  changeSmall(column: number, threshold: number, change: (small: Float64Array) => void): void {
    const { heap } = this;
    const small = heap.scratch(12 * this.count);
    const positions = small + 8 * this.count;
    const count = heap.loops.gatherSmall(this.columnAddress(column), this.count, threshold, small, positions);
    if (count === 0) return;
    change(heap.numbersAt(small, count));
    heap.loops.scatterSmall(this.columnAddress(column), count, small, positions);
  }

  /** Drops the entries that are zero in every vector, and gives the former numbers of the others, ascending. */
  dropZeros(): Uint32Array {
    const { heap } = this;
    const kept = heap.scratch(4 * this.count);
    this.count = heap.loops.listNonzero(this.columnAddress(0), this.count, this.width, this.columnBytes, kept);
    heap.loops.moveToFront(this.block.address, this.lanes, kept, this.count);
    for (let c = 0; c < this.width; c++) heap.loops.moveToFront(this.columnAddress(c), 1, kept, this.count);
    this.open = 0;
    this.indexed = false;
    return heap.wordsAt(kept, this.count);
  }

  /** Returns the memory to the pool. The table must not be used again. */
  dispose(): void {
    this.heap.free(this.block);
  }

  private get heap(): Heap {
    return this.block.heap;
  }

  /** One cache line more than needed, so that the columns do not compete for the same cache sets. */
  private get columnBytes(): number {
    return 8 * this.capacity + 64;
  }

  private columnAddress(column: number): number {
    return this.block.address + 4 * this.keyWords * this.capacity + column * this.columnBytes;
  }

  private get slotsAddress(): number {
    return this.columnAddress(this.width);
  }

  private get supportAddress(): number {
    return this.slotsAddress + 4 * (this.mask + 1);
  }

  private allocate(entries: number): Block {
    this.capacity = 2 ** Math.ceil(Math.log2(entries));
    const slots = this.capacity * (this.capacity <= ROOMY_CAPACITY ? 4 : 2);
    this.mask = slots - 1;
    const support = this.width > 1 ? this.width * this.capacity : 0;
    return this.pool.allocate(4 * this.keyWords * this.capacity + this.width * this.columnBytes + 4 * slots + support);
  }

  private grow(entries: number): void {
    const old = this.block;
    const parts = (): [address: number, bytes: number][] => [
      [this.block.address, 4 * this.keyWords * this.count],
      [this.supportAddress, this.width > 1 ? this.width * this.open : 0],
      ...Array.from({ length: this.width }, (_, c): [number, number] => [this.columnAddress(c), 8 * this.count]),
    ];
    const before = parts();
    this.block = this.allocate(entries);
    parts().forEach(([address, bytes], i) => {
      this.heap.bytes.set(old.heap.bytes.subarray(before[i][0], before[i][0] + bytes), address);
    });
    old.heap.free(old);
    this.indexed = false;
  }

  private index(): void {
    if (!this.indexed)
      this.heap.loops.reindex(this.block.address, this.count, this.slotsAddress, this.mask, this.lanes);
    this.indexed = true;
  }
}
