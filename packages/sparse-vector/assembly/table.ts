// An open-addressed index over dense arrays. A slot holds an entry's number plus one, or 0 when empty.
// A record is a key followed by `width` values. The lowest bit of a value is set if it comes from an initiator.
import { copyWords, hashKey, sameKey } from './keys';

function homeSlot(key: usize, mask: u32, lanes: u32): u32 {
  return u32(inline.always(hashKey(key, lanes)) >>> 22) & mask;
}

/** The address of the slot that holds a key, or of the empty slot where it belongs. */
function probe(key: usize, slot: u32, keys: usize, slots: usize, mask: u32, lanes: u32): usize {
  while (true) {
    // Hits and empty slots are equally likely, so they share one branch. An empty slot reads just before the keys.
    const entry = load<u32>(slots + (slot << 2));
    const same = inline.always(sameKey(keys + (entry - 1) * (lanes << 3), key, lanes));
    if ((u32(entry == 0) | u32(same)) != 0) break;
    slot = (slot + 1) & mask;
  }
  return slots + (slot << 2);
}

/** Keeps the loads of `findHomes` from being optimised away. */
export let touched: u32 = 0;

/**
 * Writes each key's first slot, then reads those slots and the keys and values that they point to, which brings them
 * into the cache. These loads do not wait for each other, as those of a probe would.
 */
function findHomes(
  key: usize,
  stride: u32,
  count: u32,
  homes: usize,
  keys: usize,
  values: usize,
  slots: usize,
  mask: u32,
  lanes: u32,
): void {
  const end = homes + (count << 2);
  for (let home = homes; home < end; home += 4, key += stride)
    store<u32>(home, inline.always(homeSlot(key, mask, lanes)));
  let seen: u32 = 0;
  for (let home = homes; home < end; home += 4) seen ^= load<u32>(slots + (load<u32>(home) << 2));
  for (let home = homes; home < end; home += 4) {
    const entry = load<u32>(slots + (load<u32>(home) << 2)) - 1;
    seen ^= load<u32>(keys + entry * (lanes << 3)) ^ load<u32>(values + (entry << 3));
  }
  touched = seen;
}

/** Rebuilds the index of `count` distinct keys. */
export function reindex(keys: usize, count: u32, slots: usize, mask: u32, lanes: u32): void {
  memory.fill(slots, 0, (mask + 1) << 2);
  for (let entry: u32 = 1; entry <= count; entry++, keys += lanes << 3) {
    let slot = inline.always(homeSlot(keys, mask, lanes));
    while (load<u32>(slots + (slot << 2)) != 0) slot = (slot + 1) & mask;
    store<u32>(slots + (slot << 2), entry);
  }
}

/** Keys are fetched and then probed this many at a time. */
const RUN: u32 = 256;

function findKeys(
  query: usize,
  count: u32,
  out: usize,
  keys: usize,
  values: usize,
  slots: usize,
  mask: u32,
  lanes: u32,
): void {
  while (count > 0) {
    let run = min(count, RUN);
    count -= run;
    inline.always(findHomes(query, lanes << 3, run, out, keys, values, slots, mask, lanes));
    for (; run > 0; run--, query += lanes << 3, out += 4) {
      store<u32>(out, load<u32>(inline.always(probe(query, load<u32>(out), keys, slots, mask, lanes))) - 1);
    }
  }
}

/** Writes the entry number of each query, or -1. */
export function find(
  query: usize,
  count: u32,
  out: usize,
  keys: usize,
  values: usize,
  slots: usize,
  mask: u32,
  lanes: u32,
): void {
  if (lanes == 1) inline.always(findKeys(query, count, out, keys, values, slots, mask, 1));
  else inline.always(findKeys(query, count, out, keys, values, slots, mask, lanes));
}

/** Adds records of one value and gives the new count. Only the first `open` entries accept non-initiators. */
function mergeSingle(
  record: usize,
  records: u32,
  home: usize,
  keys: usize,
  values: usize,
  count: u32,
  open: u32,
  slots: usize,
  mask: u32,
  lanes: u32,
): u32 {
  const keyBytes = lanes << 3;
  inline.always(findHomes(record, keyBytes + 8, records, home, keys, values, slots, mask, lanes));
  for (; records > 0; records--, record += keyBytes + 8, home += 4) {
    const bits = load<u64>(record + keyBytes);
    const initiator = u32(bits) & 1;
    const slot = inline.always(probe(record, load<u32>(home), keys, slots, mask, lanes));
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
  home: usize,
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
  inline.always(findHomes(record, keyBytes + (width << 3), records, home, keys, values, slots, mask, lanes));
  for (; records > 0; records--, record += keyBytes + (width << 3), home += 4) {
    const slot = inline.always(probe(record, load<u32>(home), keys, slots, mask, lanes));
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

/** The table must have room for every record to be new. `home` is a work area of 4 bytes for each record. */
export function merge(
  record: usize,
  records: u32,
  home: usize,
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
  while (records > 0) {
    const run = min(records, RUN);
    if (width > 1) {
      count = mergeBlock(record, run, home, keys, values, count, open, slots, mask, lanes, width, columnBytes, support);
    } else if (lanes == 1) {
      count = inline.always(mergeSingle(record, run, home, keys, values, count, open, slots, mask, 1));
    } else {
      count = inline.always(mergeSingle(record, run, home, keys, values, count, open, slots, mask, lanes));
    }
    records -= run;
    record += run * ((lanes + width) << 3);
  }
  return count;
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
  if (words == 1) inline.always(moveListed(array, 1, listed, count));
  else inline.always(moveListed(array, words, listed, count));
}

function moveListed(array: usize, words: u32, listed: usize, count: u32): void {
  for (let to = array; count > 0; count--, listed += 4, to += words << 3) {
    inline.always(copyWords(to, array + load<u32>(listed) * (words << 3), words));
  }
}
