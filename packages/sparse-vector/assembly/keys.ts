// A key is `lanes` 64-bit words. Callers pass the constant 1 where they can, and the loops then vanish.

function mix(hash: u64, word: u64): u64 {
  const folded = (hash ^ word) * 0x9e3779b97f4a7c15;
  return (folded ^ (folded >>> 32)) * 0xd6e8feb86659fd93;
}

/** Bits 52 to 63 choose the shard, and bits 22 to 51 the slot within it. */
export function hashKey(key: usize, lanes: u32): u64 {
  let hash = inline.always(mix(0, load<u64>(key)));
  for (let lane: u32 = 1; lane < lanes; lane++) hash = inline.always(mix(rotl(hash, 29), load<u64>(key + (lane << 3))));
  return hash;
}

export function sameKey(a: usize, b: usize, lanes: u32): bool {
  let difference = load<u64>(a) ^ load<u64>(b);
  for (let lane: u32 = 1; lane < lanes; lane++) difference |= load<u64>(a + (lane << 3)) ^ load<u64>(b + (lane << 3));
  return difference == 0;
}

export function copyWords(to: usize, from: usize, words: u32): void {
  store<u64>(to, load<u64>(from));
  if (words > 1) store<u64>(to, load<u64>(from, 8), 8);
  for (let word: u32 = 2; word < words; word++) store<u64>(to + (word << 3), load<u64>(from + (word << 3)));
}
