import type { Random } from '@ergode/kernel';
import { RandomStream } from './random';

/** A stream that also gives normal draws. They come in pairs, so make a new one wherever the state may be saved. */
export class Noise extends RandomStream {
  private spare = NaN;

  /** Marsaglia's polar method. */
  normal(): number {
    const { spare } = this;
    if (!Number.isNaN(spare)) {
      this.spare = NaN;
      return spare;
    }
    for (;;) {
      const u = ((this.uint32() | 0) + 0.5) * 2 ** -31;
      const v = ((this.uint32() | 0) + 0.5) * 2 ** -31;
      const square = u * u + v * v;
      if (square >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      this.spare = v * scale;
      return u * scale;
    }
  }

  /** The Metropolis test. */
  accepts(probability: number): boolean {
    return probability >= 1 || this.uniform() < probability;
  }

  shuffled<T>(items: readonly T[]): T[] {
    const keyed = items.map((item) => ({ item, key: this.uniform() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}

/** Fills `out` with standard normal numbers. */
export function fillNormal(out: Float64Array, random: Random): Float64Array {
  const noise = new Noise(random.state);
  for (let i = 0; i < out.length; i++) out[i] = noise.normal();
  return out;
}
