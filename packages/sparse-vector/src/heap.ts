import { RunError } from '@ergode/kernel';
import { WASM_PAGE } from '@ergode/numerics';
import { instantiateLoops, type Loops } from './loops';

/** A stretch of one heap. */
export interface Block {
  readonly heap: Heap;
  readonly address: number;
  readonly bytes: number;
}

const MEMORY_LIMIT = 2 ** 32 - WASM_PAGE;
const CACHE_LINE = 64;

/** One WebAssembly memory, the loops that work on it, and a first-fit allocator. */
export class Heap {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  readonly loops: Loops = instantiateLoops(this.memory);
  /** Views of the whole memory. Any allocation may replace them. */
  bytes = new Uint8Array(this.memory.buffer);
  words = new Uint32Array(this.memory.buffer);
  numbers = new Float64Array(this.memory.buffer);

  /** Freed stretches below `top`, in ascending order. */
  private readonly gaps: { address: number; bytes: number }[] = [];
  /** The loops may read one key's length before a block. */
  private top = WASM_PAGE;
  private scratchBlock: Block | undefined;

  /** Gives undefined if the block would end above `limit`. */
  tryAllocate(wanted: number, limit: number): Block | undefined {
    const bytes = Math.ceil(Math.max(wanted, 1) / CACHE_LINE) * CACHE_LINE;
    const at = this.gaps.findIndex((gap) => gap.bytes >= bytes);
    if (at >= 0) {
      const { address, bytes: room } = this.gaps[at];
      if (room === bytes) this.gaps.splice(at, 1);
      else this.gaps[at] = { address: address + bytes, bytes: room - bytes };
      return { heap: this, address, bytes };
    }
    if (this.top + bytes > limit) return undefined;
    this.growTo(this.top + bytes);
    this.top += bytes;
    return { heap: this, address: this.top - bytes, bytes };
  }

  allocate(bytes: number): Block {
    const block = this.tryAllocate(bytes, MEMORY_LIMIT);
    if (!block) throw new RunError(`One shard needs ${bytes} more bytes than a WebAssembly memory can add.`);
    return block;
  }

  free({ address, bytes }: Block): void {
    let at = this.gaps.findIndex((gap) => gap.address > address);
    if (at < 0) at = this.gaps.length;
    if (this.gaps[at]?.address === address + bytes) bytes += this.gaps.splice(at, 1)[0].bytes;
    const before = this.gaps[at - 1];
    if (before && before.address + before.bytes === address) {
      this.gaps.splice(--at, 1);
      address = before.address;
      bytes += before.bytes;
    }
    if (address + bytes === this.top) this.top = address;
    else this.gaps.splice(at, 0, { address, bytes });
  }

  /** The address of a work area that every user of this heap shares. Its contents last until the next call. */
  scratch(bytes: number): number {
    if (!this.scratchBlock || this.scratchBlock.bytes < bytes) {
      if (this.scratchBlock) this.free(this.scratchBlock);
      this.scratchBlock = this.allocate(1.5 * bytes);
    }
    return this.scratchBlock.address;
  }

  wordsAt(address: number, length: number): Uint32Array {
    return this.words.subarray(address / 4, address / 4 + length);
  }

  numbersAt(address: number, length: number): Float64Array {
    return this.numbers.subarray(address / 8, address / 8 + length);
  }

  private growTo(bytes: number): void {
    const size = this.bytes.length;
    if (bytes <= size) return;
    // Pages cost nothing until they are written, but each growth is slow.
    const target = Math.min(MEMORY_LIMIT, Math.max(bytes, 2 * size));
    try {
      this.memory.grow(Math.ceil((target - size) / WASM_PAGE));
    } catch {
      throw new RunError('The system has no more memory to give. Try a smaller "keep".');
    }
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words = new Uint32Array(this.memory.buffer);
    this.numbers = new Float64Array(this.memory.buffer);
  }
}

/** Heaps that together hold more than the 4 GiB of one WebAssembly memory. */
export class HeapPool {
  readonly heaps: Heap[] = [];

  /** @param heapBytes Where a heap counts as full. The rest of its memory is left for its work area. */
  constructor(private readonly heapBytes: number = 3 * 2 ** 30) {}

  allocate(bytes: number): Block {
    for (const heap of this.heaps) {
      const block = heap.tryAllocate(bytes, this.heapBytes);
      if (block) return block;
    }
    const heap = new Heap();
    this.heaps.push(heap);
    return heap.allocate(bytes);
  }
}
