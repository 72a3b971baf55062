// Turns column entries into records, and sorts the records by the shard that owns their key.
import { copyWords, hashKey } from './keys';

function stageEntries(
  keys: usize,
  values: usize,
  ends: usize,
  columns: u32,
  weights: usize,
  initiators: usize,
  record: usize,
  owners: usize,
  counts: usize,
  shift: u32,
  lanes: u32,
  width: u32,
): void {
  const keyBytes = lanes << 3;
  let entry: u32 = 0;
  for (let column: u32 = 0; column < columns; column++, weights += width << 3, initiators += width) {
    const end = load<u32>(ends + (column << 2));
    for (; entry < end; entry++, keys += keyBytes, record += keyBytes + (width << 3)) {
      const owner = u32(inline.always(hashKey(keys, lanes)) >>> 52) >>> shift;
      store<u16>(owners + (entry << 1), owner);
      store<u32>(counts + (owner << 2), load<u32>(counts + (owner << 2)) + 1);
      inline.always(copyWords(record, keys, lanes));
      const value = load<f64>(values + (entry << 3));
      let c: u32 = 0;
      do {
        const bits = reinterpret<u64>(value * load<f64>(weights + (c << 3)));
        store<u64>(record + keyBytes + (c << 3), (bits & ~1) | u64(load<u8>(initiators + c)));
      } while (width > 1 && ++c < width);
    }
  }
}

/** Scales each column's entries by its `width` weights, notes each record's owner, and counts by owner. */
export function stage(
  keys: usize,
  values: usize,
  ends: usize,
  columns: u32,
  weights: usize,
  initiators: usize,
  record: usize,
  owners: usize,
  counts: usize,
  shift: u32,
  lanes: u32,
  width: u32,
): void {
  if (lanes == 1 && width == 1) {
    inline.always(stageEntries(keys, values, ends, columns, weights, initiators, record, owners, counts, shift, 1, 1));
  } else {
    stageEntries(keys, values, ends, columns, weights, initiators, record, owners, counts, shift, lanes, width);
  }
}

/** A stable counting sort: `cursors` holds the address of each owner's next record. */
export function distribute(record: usize, count: u32, owners: usize, cursors: usize, words: u32): void {
  for (let i: u32 = 0; i < count; i++, record += words << 3) {
    const cursor = cursors + (u32(load<u16>(owners + (i << 1))) << 2);
    const to = load<u32>(cursor);
    store<u32>(cursor, to + (words << 3));
    inline.always(copyWords(to, record, words));
  }
}

export function findOwners(keys: usize, count: u32, owners: usize, shift: u32, lanes: u32): void {
  for (let i: u32 = 0; i < count; i++, keys += lanes << 3) {
    store<u16>(owners + (i << 1), u32(hashKey(keys, lanes) >>> 52) >>> shift);
  }
}
