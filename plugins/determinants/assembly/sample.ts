// Heat-bath draws, on the tables that src/heat-bath.ts lays out.
// A draw is a long chain of dependent loads, and most determinants get only one or two. So the work goes in short
// passes over a few hundred draws, with no branch that depends on a determinant, and the processor overlaps many.
import { elements, groupOf, targets, writeSingle } from './columns';
import { bothEmpty, decode, electrons, lanes, occupied, signOf, workArea, writeMoved } from './determinant';

/** Draws in one run of the passes. */
const CHUNK: u32 = 256;

function decodedBytes(keyLanes: u32, electronCount: u32): u32 {
  return 16 + (keyLanes << 4) + (((electronCount << 1) + 7) & ~7);
}

export function workAreaBytes(keyLanes: u32, electronCount: u32): u32 {
  return CHUNK * (32 + decodedBytes(keyLanes, electronCount));
}

let aliases: usize = 0;
let cells: usize = 0;
let cellShift: u32 = 0;
let sources: usize = 0;

export function setHeatBath(aliasesAt: usize, cellsAt: usize, cellBits: u32, sourcesAt: usize): void {
  aliases = aliasesAt;
  cells = cellsAt;
  cellShift = 32 - cellBits;
  sources = sourcesAt;
}

/** SplitMix64's output function (Steele, Lea and Flood 2014), less its last step, which leaves the top bits alone. */
function scramble(counter: u64): u64 {
  const first = (counter ^ (counter >>> 30)) * 0xbf58476d1ce4e5b9;
  return (first ^ (first >>> 27)) * 0x94d049bb133111eb;
}

// A decoded determinant is preceded by 16 bytes: the width of its strata, its first draw, and its column's number.
// A draw is: determinant (0), point or alias slot (4), side of the slot (8), bits i and j (12), weight (16), offsets (24).

/** Puts a point in the draw's stratum of [0, 2^32). The point picks the source, the alias slot and the side of it. */
function placeDraws(draw: usize, count: u32, number: u32, counter: u64): void {
  for (; count > 0; count--, draw += 32, number++, counter += 0x9e3779b97f4a7c15) {
    const decoded = load<u32>(draw);
    const position = (u64(number - load<u32>(decoded - 8)) << 32) | (inline.always(scramble(counter)) >>> 32);
    // Adding 1.5 × 2^52 rounds to an integer, and leaves it in the low bits.
    const scaled = f64(i64(position)) * load<f64>(decoded - 16) + 6755399441055744;
    store<u32>(draw, u32(reinterpret<u64>(scaled)), 4);
  }
}

function chooseSlots<Key>(draw: usize, count: u32): void {
  for (; count > 0; count--, draw += 32) {
    const decoded = load<u32>(draw);
    const point = load<u32>(draw, 4);
    const source = sources + (u32(load<u16>(cells + ((point >>> cellShift) << 1))) << 5);
    const i = inline.always(occupied<Key>(decoded, load<u16>(source)));
    const j = inline.always(occupied<Key>(decoded, load<u16>(source, 2)));
    const group = inline.always(groupOf<Key>(i, j));
    const within = (u64(point - load<u32>(source, 4)) * load<u64>(source, 8)) >>> 31;
    const scaled = within * u64(load<u32>(group, 4));
    store<u32>(draw, aliases + (load<u32>(group) + u32(scaled >>> 32)) * 12, 4);
    store<u32>(draw, u32(scaled), 8);
    store<u32>(draw, i | (j << 16), 12);
    store<f64>(draw, load<f64>(group, 16) * load<f64>(source, 16), 16);
    store<u32>(draw, load<u32>(group, 8), 24);
  }
}

function readSlots(draw: usize, count: u32): void {
  for (; count > 0; count--, draw += 32) {
    const slot = load<u32>(draw, 4);
    store<u32>(draw, select<u32>(load<u32>(slot, 4), load<u32>(slot, 8), load<u32>(draw, 8) < load<u32>(slot)), 4);
  }
}

function writeDraws<Key>(draw: usize, count: u32, keys: usize, values: usize, ends: usize, written: u32): u32 {
  for (; count > 0; count--, draw += 32) {
    const decoded = load<u32>(draw);
    const chosen = load<u32>(draw, 4);
    const i = u32(load<u16>(draw, 12));
    const j = u32(load<u16>(draw, 14));
    const weight = load<u64>(draw, 16);
    // An empty group has no weight, and its slot is another group's.
    if (weight != 0) {
      if (i == j) {
        const a = load<u32>(targets + (chosen << 2)) + u32(load<u16>(draw, 24));
        const scale = reinterpret<f64>(weight) / load<f64>(elements + (chosen << 3));
        written += inline.always(writeSingle<Key>(decoded, i, a, chosen, scale, keys, values, written));
      } else {
        const a = (chosen & 0x7fff) + u32(load<u16>(draw, 24));
        const b = ((chosen >>> 15) & 0x7fff) + u32(load<u16>(draw, 26));
        const counts = inline.always(bothEmpty<Key>(decoded, a, b));
        const sign = inline.always(signOf<Key>(decoded, i, j)) ^ inline.always(signOf<Key>(decoded, a, b));
        inline.always(writeMoved<Key>(keys, written, decoded, i, j, a, b));
        store<u64>(values + (written << 3), weight ^ sign ^ (u64(chosen >>> 31) << 63));
        written += counts;
      }
    }
    store<u32>(ends + (load<u32>(decoded - 4) << 2), written);
  }
  return written;
}

function sampleColumns<Key>(
  parents: usize,
  count: u32,
  draws: usize,
  counter: u64,
  keys: usize,
  values: usize,
  ends: usize,
): void {
  const stride = decodedBytes(lanes, electrons);
  let written: u32 = 0;
  let column: u32 = 0;
  /** Draws are numbered through the whole batch. These are the column's first, and the chunk's. */
  let columnStart: u32 = 0;
  let chunkStart: u32 = 0;
  memory.fill(ends, 0, count << 2);
  while (column < count) {
    // Each determinant marks its first draw, and the marks are then carried forward.
    for (let draw: u32 = 0; draw < CHUNK; draw++) store<u32>(workArea + (draw << 5), 0);
    let decoded = workArea + (CHUNK << 5) + 16;
    let filled: u32 = 0;
    while (column < count && filled < CHUNK) {
      const strata = load<u32>(draws + (column << 2));
      if (strata != 0) {
        inline.always(decode<Key>(parents + column * (lanes << 3), decoded));
        store<f64>(decoded - 16, 1 / f64(i32(strata)));
        store<u32>(decoded - 8, columnStart);
        store<u32>(decoded - 4, column);
        store<u32>(workArea + (filled << 5), decoded);
        decoded += stride;
      }
      filled = columnStart + strata - chunkStart;
      if (filled > CHUNK) break;
      columnStart += strata;
      column++;
    }
    filled = min(filled, CHUNK);
    for (let draw: u32 = 0, owner: u32 = 0; draw < filled; draw++) {
      owner = max(owner, load<u32>(workArea + (draw << 5)));
      store<u32>(workArea + (draw << 5), owner);
    }
    inline.always(placeDraws(workArea, filled, chunkStart, counter + u64(chunkStart) * 0x9e3779b97f4a7c15));
    inline.always(chooseSlots<Key>(workArea, filled));
    inline.always(readSlots(workArea, filled));
    written = inline.always(writeDraws<Key>(workArea, filled, keys, values, ends, written));
    chunkStart += filled;
  }
  // A column with no draws ends where the one before it does.
  for (let end: u32 = 0; count > 0; count--, ends += 4) {
    end = max(end, load<u32>(ends));
    store<u32>(ends, end);
  }
}

export function sample(
  parents: usize,
  count: u32,
  draws: usize,
  seedLow: u32,
  seedHigh: u32,
  keys: usize,
  values: usize,
  ends: usize,
): void {
  const seed = (u64(seedHigh) << 32) | u64(seedLow);
  if (lanes == 1) sampleColumns<u64>(parents, count, draws, seed, keys, values, ends);
  else sampleColumns<v128>(parents, count, draws, seed, keys, values, ends);
}
