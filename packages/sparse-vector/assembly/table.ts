// An open-addressed index over dense arrays. A slot holds an entry's number plus one, or 0 when empty.
// A record is a key followed by `width` values. The lowest bit of a value is set if it comes from an initiator.
import { copyWords, hashKey, sameKey } from './keys';

/** The address of the slot that holds a key, or of the empty slot where it belongs. */
function probe(key: usize, keys: usize, slots: usize, mask: u32, lanes: u32): usize {
  let slot = u32(inline.always(hashKey(key, lanes)) >>> 22) & mask;
  while (true) {
    const entry = load<u32>(slots + (slot << 2));
    if (entry == 0 || inline.always(sameKey(keys + (entry - 1) * (lanes << 3), key, lanes))) break;
    slot = (slot + 1) & mask;
  }
  return slots + (slot << 2);
}

/** Rebuilds the index of `count` distinct keys. */
export function reindex(keys: usize, count: u32, slots: usize, mask: u32, lanes: u32): void {
  memory.fill(slots, 0, (mask + 1) << 2);
  for (let entry: u32 = 1; entry <= count; entry++, keys += lanes << 3) {
    let slot = u32(inline.always(hashKey(keys, lanes)) >>> 22) & mask;
    while (load<u32>(slots + (slot << 2)) != 0) slot = (slot + 1) & mask;
    store<u32>(slots + (slot << 2), entry);
  }
}

/** Writes the entry number of each query, or -1. */
export function find(queries: usize, count: u32, out: usize, keys: usize, slots: usize, mask: u32, lanes: u32): void {
  if (lanes == 1) {
    for (let i: u32 = 0; i < count; i++) {
      store<u32>(out + (i << 2), load<u32>(inline.always(probe(queries + (i << 3), keys, slots, mask, 1))) - 1);
    }
    return;
  }
  for (let i: u32 = 0; i < count; i++) {
    const slot = inline.always(probe(queries + i * (lanes << 3), keys, slots, mask, lanes));
    store<u32>(out + (i << 2), load<u32>(slot) - 1);
  }
}

/** Adds records of one value and gives the new count. Only the first `open` entries accept non-initiators. */
function mergeSingle(
  record: usize,
  records: u32,
  keys: usize,
  values: usize,
  count: u32,
  open: u32,
  slots: usize,
  mask: u32,
  lanes: u32,
): u32 {
  const keyBytes = lanes << 3;
  for (; records > 0; records--, record += keyBytes + 8) {
    const bits = load<u64>(record + keyBytes);
    const initiator = u32(bits) & 1;
    const slot = inline.always(probe(record, keys, slots, mask, lanes));
    const found = load<u32>(slot);
    // Whether a key is new cannot be predicted, so nothing branches on it: a new key is always written past the end,
    // and only an initiator moves the end over it.
    const isNew = u32(found == 0);
    const entry = select<u32>(count, found - 1, isNew);
    inline.always(copyWords(keys + count * keyBytes, record, lanes));
    store<u64>(values + (count << 3), 0);
    const accepted = i64(initiator | u32(entry < open));
    const cell = values + (entry << 3);
    store<f64>(cell, load<f64>(cell) + reinterpret<f64>(bits & (-accepted << 1)));
    const added = isNew & initiator;
    count += added;
    store<u32>(slot, found | (count & -added));
  }
  return count;
}

/** As `mergeSingle`, for several vectors. Byte `entry * width + c` of `support` opens that entry in vector c. */
function mergeBlock(
  record: usize,
  records: u32,
  keys: usize,
  values: usize,
  count: u32,
  open: u32,
  slots: usize,
  mask: u32,
  lanes: u32,
  width: u32,
  columnBytes: u32,
  support: usize,
): u32 {
  const keyBytes = lanes << 3;
  for (; records > 0; records--, record += keyBytes + (width << 3)) {
    const slot = inline.always(probe(record, keys, slots, mask, lanes));
    const entry = load<u32>(slot) - 1;
    if (entry == u32.MAX_VALUE) {
      let any: u64 = 0;
      for (let c: u32 = 0; c < width; c++) {
        const bits = load<u64>(record + keyBytes + (c << 3));
        const kept = bits & (-(bits & 1) << 1);
        store<u64>(values + c * columnBytes + (count << 3), kept);
        any |= bits;
      }
      if ((any & 1) == 0) continue;
      inline.always(copyWords(keys + count * keyBytes, record, lanes));
      store<u32>(slot, ++count);
    } else {
      const isOpen = u32(entry < open);
      const flags = support + (entry & -isOpen) * width;
      for (let c: u32 = 0; c < width; c++) {
        const bits = load<u64>(record + keyBytes + (c << 3));
        const accepted = i64((u32(bits) | (isOpen & load<u8>(flags + c))) & 1);
        const cell = values + c * columnBytes + (entry << 3);
        store<f64>(cell, load<f64>(cell) + reinterpret<f64>(bits & (-accepted << 1)));
      }
    }
  }
  return count;
}

/** The table must have room for every record to be new. */
export function merge(
  record: usize,
  records: u32,
  keys: usize,
  values: usize,
  count: u32,
  open: u32,
  slots: usize,
  mask: u32,
  lanes: u32,
  width: u32,
  columnBytes: u32,
  support: usize,
): u32 {
  if (width == 1) {
    if (lanes == 1) return inline.always(mergeSingle(record, records, keys, values, count, open, slots, mask, 1));
    return inline.always(mergeSingle(record, records, keys, values, count, open, slots, mask, lanes));
  }
  return mergeBlock(record, records, keys, values, count, open, slots, mask, lanes, width, columnBytes, support);
}

/** Writes the numbers of the entries that are nonzero in any vector, and gives their count. */
export function listNonzero(values: usize, count: u32, width: u32, columnBytes: u32, out: usize): u32 {
  let kept: u32 = 0;
  for (let entry: u32 = 0; entry < count; entry++) {
    const cell = values + (entry << 3);
    let bits = load<u64>(cell);
    for (let c: u32 = 1; c < width; c++) bits |= load<u64>(cell + c * columnBytes);
    store<u32>(out + (kept << 2), entry);
    kept += u32(bits << 1 != 0);
  }
  return kept;
}

/** Moves the listed items, in ascending order and of `words` 64-bit words each, to the front of their array. */
export function moveToFront(array: usize, words: u32, listed: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    inline.always(copyWords(array + i * (words << 3), array + load<u32>(listed + (i << 2)) * (words << 3), words));
  }
}
