import type { SparseBlock } from '@ergode/kernel';

export function createBlock(keyWords: number, width: number, count: number = 0): SparseBlock {
  return {
    count,
    keys: new Uint32Array(count * keyWords),
    columns: Array.from({ length: width }, () => new Float64Array(count)),
  };
}

/** The keys in use, without the spare capacity. */
export function keysOf(block: SparseBlock, keyWords: number): Uint32Array {
  return block.keys.subarray(0, block.count * keyWords);
}

/** A new block of the listed entries. */
export function pickEntries(block: SparseBlock, keyWords: number, entries: readonly number[]): SparseBlock {
  const picked = createBlock(keyWords, block.columns.length, entries.length);
  entries.forEach((entry, i) => {
    for (let w = 0; w < keyWords; w++) picked.keys[i * keyWords + w] = block.keys[entry * keyWords + w];
    for (let c = 0; c < block.columns.length; c++) picked.columns[c][i] = block.columns[c][entry];
  });
  return picked;
}

/** One new block of the entries of all, in order. */
export function concatenate(blocks: readonly SparseBlock[], keyWords: number, width: number): SparseBlock {
  const total = blocks.reduce((sum, { count }) => sum + count, 0);
  const joined = createBlock(keyWords, width, total);
  let at = 0;
  for (const block of blocks) {
    joined.keys.set(keysOf(block, keyWords), at * keyWords);
    joined.columns.forEach((values, c) => values.set(block.columns[c].subarray(0, block.count), at));
    at += block.count;
  }
  return joined;
}

/** A block that is written out only if its arrays are read. `VectorSpace.split` takes it a piece at a time. */
export interface PiecewiseBlock extends SparseBlock {
  /** At least one. */
  pieces(): Iterable<SparseBlock>;
}

type NumberArray = Float64Array | Uint32Array | Int32Array | Uint8Array;

/** The array itself if it is long enough, or else a longer one that starts with its contents. */
export function withRoom<T extends NumberArray>(array: T, length: number): T {
  if (array.length >= length) return array;
  const longer = new (array.constructor as new (length: number) => T)(Math.ceil(1.25 * length));
  longer.set(array);
  return longer;
}
