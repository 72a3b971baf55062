// The Slater-Condon rules, on the tables that src/move-tables.ts and src/heat-bath.ts lay out.
// A move that lands on an occupied orbital is written like any other and then not counted, which saves a branch.
import { bothEmpty, decode, electrons, lanes, occupied, signOf, sumOverOccupied, writeMoved } from './determinant';

export { setShape } from './determinant';

let groups: usize = 0;
let elements: usize = 0;
let targets: usize = 0;
let singleRows: usize = 0;

export function setMoves(groupsAt: usize, elementsAt: usize, targetsAt: usize, singleRowsAt: usize): void {
  groups = groupsAt;
  elements = elementsAt;
  targets = targetsAt;
  singleRows = singleRowsAt;
}

/** The moves out of bits i < j, or out of i = j alone: first move, count, bit offsets of the targets, total weight. */
function groupOf(i: u32, j: u32): usize {
  return groups + (i * (lanes << 6) + j) * 24;
}

function singleElement(move: u32): f64 {
  return inline.always(sumOverOccupied(singleRows + move * (lanes << 9)));
}

/** `pairEnergies` has h_pp at (p, p) and <pq||pq> at (p, q). */
export function diagonal(key: usize, count: u32, pairEnergies: usize, constant: f64, out: usize): void {
  const rowBytes = lanes << 9;
  for (; count > 0; count--, key += lanes << 3, out += 8) {
    if (lanes == 1) inline.always(decode(true, key));
    else decode(false, key);
    let energy: f64 = 0;
    for (let first: u32 = 0; first < electrons; first++) {
      const row = pairEnergies + occupied(first) * rowBytes;
      let sum: f64 = 0;
      for (let second = first; second < electrons; second++) sum += load<f64>(row + (occupied(second) << 3));
      energy += sum;
    }
    store<f64>(out, energy + constant);
  }
}

function listColumns(narrow: bool, key: usize, count: u32, keys: usize, values: usize, ends: usize): void {
  let written: u32 = 0;
  for (; count > 0; count--, key += lanes << 3, ends += 4) {
    const word = load<u64>(key);
    const below = inline.always(decode(narrow, key));
    for (let first: u32 = 0; first < electrons; first++) {
      const i = occupied(first);
      for (let second = first; second < electrons; second++) {
        const j = occupied(second);
        const group = groupOf(i, j);
        const offsetA = load<u32>(group, 8) & 0xffff;
        const offsetB = load<u32>(group, 8) >>> 16;
        const end = load<u32>(group) + load<u32>(group, 4);
        if (i == j) {
          for (let move = load<u32>(group); move < end; move++) {
            const a = load<u32>(targets + (move << 2)) + offsetA;
            if (!inline.always(bothEmpty(narrow, word, key, a, a))) continue;
            const element = singleElement(move);
            inline.always(writeMoved(narrow, keys, written, word, key, i, i, a, a));
            store<u64>(values + (written << 3), reinterpret<u64>(element) ^ inline.always(signOf(narrow, below, i, a)));
            written += u32(element != 0);
          }
          continue;
        }
        const sign = inline.always(signOf(narrow, below, i, j));
        for (let move = load<u32>(group); move < end; move++) {
          const pair = load<u32>(targets + (move << 2));
          const a = (pair & 0x7fff) + offsetA;
          const b = (pair >>> 15) + offsetB;
          inline.always(writeMoved(narrow, keys, written, word, key, i, j, a, b));
          const element = load<u64>(elements + (move << 3));
          store<u64>(values + (written << 3), element ^ sign ^ inline.always(signOf(narrow, below, a, b)));
          written += inline.always(bothEmpty(narrow, word, key, a, b));
        }
      }
    }
    store<u32>(ends, written);
  }
}

export function list(key: usize, count: u32, keys: usize, values: usize, ends: usize): void {
  if (lanes == 1) inline.always(listColumns(true, key, count, keys, values, ends));
  else inline.always(listColumns(false, key, count, keys, values, ends));
}

let aliases: usize = 0;
let cells: usize = 0;
let cellShift: u64 = 0;
let sources: usize = 0;

export function setHeatBath(aliasesAt: usize, cellsAt: usize, cellBits: u32, sourcesAt: usize): void {
  aliases = aliasesAt;
  cells = cellsAt;
  cellShift = 62 - cellBits;
  sources = sourcesAt;
}

/** SplitMix64's output function (Steele, Lea and Flood 2014). */
function scramble(counter: u64): u64 {
  const first = (counter ^ (counter >>> 30)) * 0xbf58476d1ce4e5b9;
  const second = (first ^ (first >>> 27)) * 0x94d049bb133111eb;
  return second ^ (second >>> 31);
}

function sampleColumns(
  narrow: bool,
  key: usize,
  count: u32,
  draws: usize,
  counter: u64,
  keys: usize,
  values: usize,
  ends: usize,
): void {
  let written: u32 = 0;
  for (; count > 0; count--, key += lanes << 3, draws += 4, ends += 4) {
    const word = load<u64>(key);
    const below = inline.always(decode(narrow, key));
    const strata = load<u32>(draws);
    // One point in each of `strata` equal parts of [0, 2^62) picks the electrons, the alias slot and the side of it.
    const stratum = f64(u64(1) << 62) / f64(strata);
    for (let draw: u32 = 0; draw < strata; draw++) {
      counter += 0x9e3779b97f4a7c15;
      const uniform = reinterpret<f64>((inline.always(scramble(counter)) >>> 12) | 0x3ff0000000000000) - 1;
      const point = min<u64>(u64(i64((f64(i32(draw)) + uniform) * stratum)), (u64(1) << 62) - 1);
      const source = sources + (u32(load<u16>(cells + (u32(point >>> cellShift) << 1))) << 5);
      const i = occupied(load<u32>(source));
      const j = occupied(load<u32>(source, 4));
      const inverseShare = load<f64>(source, 16);
      const group = groupOf(i, j);
      const length = load<u32>(group, 4);
      if (length == 0) continue;
      // The point's place within the source's share, as a 40-bit fraction.
      const within = min<u64>(u64(i64(f64(i64(point - load<u64>(source, 8))) * load<f64>(source, 24))), 0xffffffffff);
      const scaled = within * u64(length);
      const slot = aliases + (load<u32>(group) + u32(scaled >>> 40)) * 12;
      const chosen = select<u32>(load<u32>(slot, 4), load<u32>(slot, 8), u32(scaled >>> 8) < load<u32>(slot));
      const weight = load<f64>(group, 16) * inverseShare;
      const offsets = load<u32>(group, 8);
      if (i == j) {
        const a = load<u32>(targets + (chosen << 2)) + (offsets & 0xffff);
        if (!inline.always(bothEmpty(narrow, word, key, a, a))) continue;
        const value = (singleElement(chosen) * weight) / load<f64>(elements + (chosen << 3));
        inline.always(writeMoved(narrow, keys, written, word, key, i, i, a, a));
        store<u64>(values + (written << 3), reinterpret<u64>(value) ^ inline.always(signOf(narrow, below, i, a)));
        written += u32(value != 0);
        continue;
      }
      const a = (chosen & 0x7fff) + (offsets & 0xffff);
      const b = ((chosen >>> 15) & 0x7fff) + (offsets >>> 16);
      const sign = inline.always(signOf(narrow, below, i, j)) ^ inline.always(signOf(narrow, below, a, b));
      inline.always(writeMoved(narrow, keys, written, word, key, i, j, a, b));
      store<u64>(values + (written << 3), reinterpret<u64>(weight) ^ sign ^ (u64(chosen >>> 31) << 63));
      written += inline.always(bothEmpty(narrow, word, key, a, b));
    }
    store<u32>(ends, written);
  }
}

export function sample(
  key: usize,
  count: u32,
  draws: usize,
  seedLow: u32,
  seedHigh: u32,
  keys: usize,
  values: usize,
  ends: usize,
): void {
  const seed = (u64(seedHigh) << 32) | u64(seedLow);
  if (lanes == 1) inline.always(sampleColumns(true, key, count, draws, seed, keys, values, ends));
  else inline.always(sampleColumns(false, key, count, draws, seed, keys, values, ends));
}
