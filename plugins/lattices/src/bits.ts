/** The 32-bit words of a key with this many bits. */
export function wordsFor(bits: number): number {
  return 2 * Math.ceil(bits / 64);
}

/** Bit `bit` of the key that starts at word `at`. */
export function bitOf(keys: Uint32Array, at: number, bit: number): number {
  return (keys[at + (bit >>> 5)] >>> bit) & 1;
}

export function flipBit(keys: Uint32Array, at: number, bit: number): void {
  keys[at + (bit >>> 5)] ^= 1 << bit;
}

export function keyOf(bits: Iterable<number>, keyWords: number): Uint32Array {
  const key = new Uint32Array(keyWords);
  for (const bit of bits) flipBit(key, 0, bit);
  return key;
}
