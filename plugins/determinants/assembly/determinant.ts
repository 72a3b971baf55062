// A key has the alpha orbitals in its first half and the beta orbitals in its second, and a "bit" is a spin orbital's
// position in it. Each function is compiled twice: `Key` is u64 for keys of one 64-bit word, and v128 for longer ones.
//
// A decoded determinant is its key, then a string of the same length whose bit p is the parity of the electrons below
// p, then its occupied bits in 16 bits each.

export let lanes: u32 = 0;
export let electrons: u32 = 0;
/** This thread's own part of the memory. */
export let workArea: usize = 0;

export function setShape(keyLanes: u32, electronCount: u32, workAreaAt: usize): void {
  lanes = keyLanes;
  electrons = electronCount;
  workArea = workAreaAt;
}

function keyBytes<Key>(): u32 {
  return sizeof<Key>() == 8 ? 8 : lanes << 3;
}

export function decode<Key>(key: usize, decoded: usize): void {
  let out = decoded + (keyBytes<Key>() << 1);
  let carry: u64 = 0;
  let at: u32 = 0;
  do {
    const word = load<u64>(key + at);
    store<u64>(decoded + at, word);
    for (let rest = word; rest != 0; rest &= rest - 1, out += 2) store<u16>(out, (at << 3) + u32(ctz(rest)));
    let below = word << 1;
    below ^= below << 1;
    below ^= below << 2;
    below ^= below << 4;
    below ^= below << 8;
    below ^= below << 16;
    below ^= below << 32;
    store<u64>(decoded + keyBytes<Key>() + at, below ^ carry);
    carry ^= -(popcnt(word) & 1);
    at += 8;
  } while (sizeof<Key>() > 8 && at < lanes << 3);
}

export function occupied<Key>(decoded: usize, position: u32): u32 {
  return load<u16>(decoded + (keyBytes<Key>() << 1) + (position << 1));
}

function bitIn<Key>(string: usize, bit: u32): u64 {
  return load<u64>(sizeof<Key>() == 8 ? string : string + ((bit >>> 6) << 3)) >>> u64(bit);
}

/** 1 if neither bit is occupied. */
export function bothEmpty<Key>(decoded: usize, a: u32, b: u32): u32 {
  return ~u32(inline.always(bitIn<Key>(decoded, a)) | inline.always(bitIn<Key>(decoded, b))) & 1;
}

/** A float's sign bit, set if the parities below two bits differ. */
export function signOf<Key>(decoded: usize, a: u32, b: u32): u64 {
  const parities = decoded + keyBytes<Key>();
  return (inline.always(bitIn<Key>(parities, a)) ^ inline.always(bitIn<Key>(parities, b))) << 63;
}

function flip(key: usize, bit: u32): void {
  const address = key + ((bit >>> 6) << 3);
  store<u64>(address, load<u64>(address) ^ (u64(1) << u64(bit)));
}

/** Writes entry `at` of `out`: the key with i and j emptied and a and b filled. A single move repeats its bits. */
export function writeMoved<Key>(out: usize, at: u32, decoded: usize, i: u32, j: u32, a: u32, b: u32): void {
  if (sizeof<Key>() == 8) {
    const one: u64 = 1;
    const moved = ((one << u64(i)) | (one << u64(j))) ^ ((one << u64(a)) | (one << u64(b)));
    store<u64>(out + (at << 3), load<u64>(decoded) ^ moved);
    return;
  }
  const key = out + at * (lanes << 3);
  for (let byte: u32 = 0; byte < lanes << 3; byte += 8) store<u64>(key + byte, load<u64>(decoded + byte));
  inline.always(flip(key, i));
  inline.always(flip(key, a));
  if (i == j) return;
  inline.always(flip(key, j));
  inline.always(flip(key, b));
}

/** Σ row[q] over the occupied bits q, from one position on. */
export function sumOverOccupied<Key>(decoded: usize, row: usize, from: u32): f64 {
  let sum: f64 = 0;
  let bit = decoded + (keyBytes<Key>() << 1) + (from << 1);
  for (let left = electrons - from; left > 0; left--, bit += 2) sum += load<f64>(row + (u32(load<u16>(bit)) << 3));
  return sum;
}
