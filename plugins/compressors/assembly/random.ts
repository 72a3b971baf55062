// Four xoshiro128++ streams (Blackman and Vigna 2021), one in each lane.

let seed0 = i32x4.splat(0);
let seed1 = i32x4.splat(0);
let seed2 = i32x4.splat(0);
let seed3 = i32x4.splat(0);

/** Four unrelated words from one, by MurmurHash3's finaliser. */
function spread(word: i32): v128 {
  let x = i32x4.add(i32x4.splat(word), i32x4.mul(i32x4(1, 2, 3, 4), i32x4.splat(0x9e3779b9)));
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 16)), i32x4.splat(0x85ebca6b));
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(x, i32x4.shr_u(x, 16));
}

export function seed(a: i32, b: i32, c: i32, d: i32): void {
  seed0 = spread(a);
  seed1 = spread(b);
  seed2 = spread(c);
  seed3 = spread(d);
}

function rotate(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits));
}

export function nextWords(): v128 {
  const s0 = seed0;
  const s1 = seed1;
  const s2 = v128.xor(seed2, s0);
  const s3 = v128.xor(seed3, s1);
  const words = i32x4.add(rotate(i32x4.add(s0, seed3), 7), s0);
  seed0 = v128.xor(s0, s3);
  seed1 = v128.xor(s1, s2);
  seed2 = v128.xor(s2, i32x4.shl(s1, 9));
  seed3 = rotate(s3, 11);
  return words;
}
