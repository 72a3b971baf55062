// The Slater-Condon rules, on the tables that src/move-tables.ts lays out.
// A move that lands on an occupied orbital is written like any other and then not counted, which saves a branch.
import {
  bothEmpty,
  decode,
  electrons,
  lanes,
  occupied,
  signOf,
  sumOverOccupied,
  workArea,
  writeMoved,
} from './determinant';

let groups: usize = 0;
export let elements: usize = 0;
export let targets: usize = 0;
let singleRows: usize = 0;

export function setMoves(groupsAt: usize, elementsAt: usize, targetsAt: usize, singleRowsAt: usize): void {
  groups = groupsAt;
  elements = elementsAt;
  targets = targetsAt;
  singleRows = singleRowsAt;
}

/** The moves out of bits i < j, or out of i = j alone: first move, count, bit offsets of the targets, total weight. */
export function groupOf<Key>(i: u32, j: u32): usize {
  return groups + ((sizeof<Key>() == 8 ? i << 6 : i * (lanes << 6)) + j) * 24;
}

/** Writes a single move out of bit i as entry `at`, with its element times `scale`. Gives 1 if it counts. */
export function writeSingle<Key>(
  decoded: usize,
  i: u32,
  a: u32,
  move: u32,
  scale: f64,
  keys: usize,
  values: usize,
  at: u32,
): u32 {
  const value = scale * inline.always(sumOverOccupied<Key>(decoded, singleRows + move * (lanes << 9), 0));
  inline.always(writeMoved<Key>(keys, at, decoded, i, i, a, a));
  store<u64>(values + (at << 3), reinterpret<u64>(value) ^ inline.always(signOf<Key>(decoded, i, a)));
  return u32(value != 0) & inline.always(bothEmpty<Key>(decoded, a, a));
}

/** `pairEnergies` has h_pp at (p, p) and <pq||pq> at (p, q). */
export function diagonal(key: usize, count: u32, pairEnergies: usize, constant: f64, out: usize): void {
  const rowBytes = lanes << 9;
  if (lanes == 1) {
    for (; count > 0; count--, key += 8, out += 8) {
      let energy: f64 = 0;
      for (let outer = load<u64>(key); outer != 0; outer &= outer - 1) {
        const row = pairEnergies + (u32(ctz(outer)) << 9);
        let sum: f64 = 0;
        for (let inner = outer; inner != 0; inner &= inner - 1) sum += load<f64>(row + (u32(ctz(inner)) << 3));
        energy += sum;
      }
      store<f64>(out, energy + constant);
    }
    return;
  }
  for (; count > 0; count--, key += lanes << 3, out += 8) {
    inline.always(decode<v128>(key, workArea));
    let energy: f64 = 0;
    for (let first: u32 = 0; first < electrons; first++) {
      const row = pairEnergies + inline.always(occupied<v128>(workArea, first)) * rowBytes;
      energy += inline.always(sumOverOccupied<v128>(workArea, row, first));
    }
    store<f64>(out, energy + constant);
  }
}

function listColumns<Key>(key: usize, count: u32, keys: usize, values: usize, ends: usize): void {
  const decoded = workArea;
  let written: u32 = 0;
  for (; count > 0; count--, key += lanes << 3, ends += 4) {
    inline.always(decode<Key>(key, decoded));
    for (let first: u32 = 0; first < electrons; first++) {
      const i = inline.always(occupied<Key>(decoded, first));
      for (let second = first; second < electrons; second++) {
        const j = inline.always(occupied<Key>(decoded, second));
        const group = inline.always(groupOf<Key>(i, j));
        const offsetA = u32(load<u16>(group, 8));
        const offsetB = u32(load<u16>(group, 10));
        const firstMove = load<u32>(group);
        const end = firstMove + load<u32>(group, 4);
        if (i == j) {
          for (let move = firstMove; move < end; move++) {
            const a = load<u32>(targets + (move << 2)) + offsetA;
            written += inline.always(writeSingle<Key>(decoded, i, a, move, 1, keys, values, written));
          }
          continue;
        }
        const sign = inline.always(signOf<Key>(decoded, i, j));
        const stop = targets + (end << 2);
        let element = elements + (firstMove << 3);
        for (let target = targets + (firstMove << 2); target < stop; target += 4, element += 8) {
          const a = (load<u32>(target) & 0x7fff) + offsetA;
          const b = (load<u32>(target) >>> 15) + offsetB;
          const counts = inline.always(bothEmpty<Key>(decoded, a, b));
          const value = load<u64>(element) ^ sign ^ inline.always(signOf<Key>(decoded, a, b));
          inline.always(writeMoved<Key>(keys, written, decoded, i, j, a, b));
          store<u64>(values + (written << 3), value);
          written += counts;
        }
      }
    }
    store<u32>(ends, written);
  }
}

export function list(key: usize, count: u32, keys: usize, values: usize, ends: usize): void {
  if (lanes == 1) listColumns<u64>(key, count, keys, values, ends);
  else listColumns<v128>(key, count, keys, values, ends);
}
