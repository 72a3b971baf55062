// The determinant at hand. A key has the alpha orbitals in its first half and the beta orbitals in its second, and a
// "bit" is a spin orbital's position in it. `narrow` is a constant in each caller: the key is one 64-bit word.

export let lanes: u32 = 0;
export let electrons: u32 = 0;
/** This thread's list of occupied bits, and its prefix parities. */
let occupiedList: usize = 0;
let parities: usize = 0;

export function setShape(keyLanes: u32, electronCount: u32, workArea: usize): void {
  lanes = keyLanes;
  electrons = electronCount;
  parities = workArea;
  occupiedList = workArea + (keyLanes << 3);
}

/** Lists the occupied bits. Gives a word whose bit p is the parity of the electrons below p; wide keys store theirs. */
export function decode(narrow: bool, key: usize): u64 {
  let out = occupiedList;
  let carry: u64 = 0;
  let below: u64 = 0;
  let lane: u32 = 0;
  do {
    const word = load<u64>(key + (lane << 3));
    for (let rest = word; rest != 0; rest &= rest - 1, out += 4) store<u32>(out, (lane << 6) + u32(ctz(rest)));
    below = word << 1;
    below ^= below << 1;
    below ^= below << 2;
    below ^= below << 4;
    below ^= below << 8;
    below ^= below << 16;
    below ^= below << 32;
    if (!narrow) {
      store<u64>(parities + (lane << 3), below ^ carry);
      carry ^= -(popcnt(word) & 1);
    }
  } while (!narrow && ++lane < lanes);
  return below;
}

export function occupied(position: u32): u32 {
  return load<u32>(occupiedList + (position << 2));
}

function bitIn(narrow: bool, word: u64, address: usize, bit: u32): u64 {
  return (narrow ? word : load<u64>(address + ((bit >>> 6) << 3))) >>> u64(bit);
}

/** 1 if neither bit is occupied. */
export function bothEmpty(narrow: bool, word: u64, key: usize, a: u32, b: u32): u32 {
  return ~u32(inline.always(bitIn(narrow, word, key, a)) | inline.always(bitIn(narrow, word, key, b))) & 1;
}

/** A float's sign bit, set if the prefix parities of two bits differ. */
export function signOf(narrow: bool, below: u64, a: u32, b: u32): u64 {
  return (inline.always(bitIn(narrow, below, parities, a)) ^ inline.always(bitIn(narrow, below, parities, b))) << 63;
}

function flip(key: usize, bit: u32): void {
  const address = key + ((bit >>> 6) << 3);
  store<u64>(address, load<u64>(address) ^ (u64(1) << u64(bit)));
}

/** Writes entry `at` of `out`: the key with i and j emptied and a and b filled. A single move repeats its bits. */
export function writeMoved(
  narrow: bool,
  out: usize,
  at: u32,
  word: u64,
  key: usize,
  i: u32,
  j: u32,
  a: u32,
  b: u32,
): void {
  if (narrow) {
    const one: u64 = 1;
    store<u64>(out + (at << 3), word ^ ((one << u64(i)) | (one << u64(j))) ^ ((one << u64(a)) | (one << u64(b))));
    return;
  }
  const moved = out + at * (lanes << 3);
  for (let lane: u32 = 0; lane < lanes; lane++) store<u64>(moved + (lane << 3), load<u64>(key + (lane << 3)));
  inline.always(flip(moved, i));
  inline.always(flip(moved, a));
  if (i == j) return;
  inline.always(flip(moved, j));
  inline.always(flip(moved, b));
}

/** Σ row[q] over the occupied bits q. */
export function sumOverOccupied(row: usize): f64 {
  let sum: f64 = 0;
  for (let position: u32 = 0; position < electrons; position++) sum += load<f64>(row + (occupied(position) << 3));
  return sum;
}
