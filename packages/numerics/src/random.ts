import type { Random } from '@ergode/kernel';
import seedrandom from 'seedrandom';

/** xoshiro128** (Blackman and Vigna 2021), stepping a state that the caller may own and store. */
export class RandomStream implements Random {
  constructor(readonly state: Uint32Array) {}

  uint32(): number {
    const s = this.state;
    const s0 = s[0] | 0;
    const s1 = s[1] | 0;
    const s2 = s[2] ^ s0;
    const s3 = s[3] ^ s1;
    const scaled = Math.imul(s1, 5);
    s[0] = s0 ^ s3;
    s[1] = s1 ^ s2;
    s[2] = s2 ^ (s1 << 9);
    s[3] = (s3 << 11) | (s3 >>> 21);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9) >>> 0;
  }

  uniform(): number {
    return ((this.uint32() >>> 5) * 2 ** 26 + (this.uint32() >>> 6)) * 2 ** -53;
  }
}

/** The stream of a seed and a path such as `shard/17`. seedrandom's ARC4 spreads the text over the state. */
export function deriveRandom(seed: number, path: string): Random {
  const source = seedrandom(`${seed}/${path}\0`);
  return new RandomStream(Uint32Array.from({ length: 4 }, () => source.int32()));
}
