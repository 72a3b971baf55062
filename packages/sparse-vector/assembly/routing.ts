// Turns column entries into records, and sorts the records by the shard that owns their key.
import { copyWords, hashKey } from './keys';

/** Drops the entries whose product with every weight of their column is below `floor`. Gives the count left. */
export function screen(
  keys: usize,
  values: usize,
  ends: usize,
  columns: u32,
  weights: usize,
  floor: f64,
  lanes: u32,
  width: u32,
): u32 {
  let kept: u32 = 0;
  for (let entry: u32 = 0; columns > 0; columns--, ends += 4) {
    let weight: f64 = 0;
    for (let c: u32 = 0; c < width; c++, weights += 8) weight = max(weight, abs(load<f64>(weights)));
    const least = floor / weight;
    for (const end = load<u32>(ends); entry < end; entry++) {
      const value = load<f64>(values + (entry << 3));
      if (abs(value) < least) continue;
      inline.always(copyWords(keys + kept * (lanes << 3), keys + entry * (lanes << 3), lanes));
      store<f64>(values + (kept++ << 3), value);
    }
    store<u32>(ends, kept);
  }
  return kept;
}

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
  const count = load<u32>(ends + ((columns - 1) << 2));
  // Most sampled columns have one or two entries, and a loop over each would be mispredicted. So `owners` first marks
  // where each column starts, and one loop carries the marks forward.
  memory.fill(owners, 0, (count + 1) << 1);
  for (let column: u32 = 1; column < columns; column++) {
    store<u16>(owners + (load<u32>(ends + ((column - 1) << 2)) << 1), column);
  }
  let column: u32 = 0;
  const end = owners + (count << 1);
  for (; owners < end; owners += 2, keys += keyBytes, values += 8, record += keyBytes + (width << 3)) {
    column = max(column, u32(load<u16>(owners)));
    const owner = u32(inline.always(hashKey(keys, lanes)) >>> 52) >>> shift;
    store<u16>(owners, owner);
    store<u32>(counts + (owner << 2), load<u32>(counts + (owner << 2)) + 1);
    inline.always(copyWords(record, keys, lanes));
    const value = load<f64>(values);
    let c: u32 = 0;
    do {
      const weight = column * width + c;
      const bits = reinterpret<u64>(value * load<f64>(weights + (weight << 3)));
      store<u64>(record + keyBytes + (c << 3), (bits & ~1) | u64(load<u8>(initiators + weight)));
    } while (width > 1 && ++c < width);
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

function sortRecords(record: usize, count: u32, owners: usize, cursors: usize, words: u32): void {
  for (; count > 0; count--, record += words << 3, owners += 2) {
    const cursor = cursors + (u32(load<u16>(owners)) << 2);
    const to = load<u32>(cursor);
    store<u32>(cursor, to + (words << 3));
    inline.always(copyWords(to, record, words));
  }
}

/** A stable counting sort: `cursors` holds the address of each owner's next record. */
export function distribute(record: usize, count: u32, owners: usize, cursors: usize, words: u32): void {
  if (words == 2) inline.always(sortRecords(record, count, owners, cursors, 2));
  else inline.always(sortRecords(record, count, owners, cursors, words));
}

export function findOwners(keys: usize, count: u32, owners: usize, shift: u32, lanes: u32): void {
  for (let i: u32 = 0; i < count; i++, keys += lanes << 3) {
    store<u16>(owners + (i << 1), u32(hashKey(keys, lanes) >>> 52) >>> shift);
  }
}
