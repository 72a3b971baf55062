/** Indices into the shared words. Arrivals and the round that waiters watch lie on separate cache lines. */
const ARRIVED = 0;
const ROUND = 32;
const SLEEPERS = 64;

export const BARRIER_BYTES = 4 * 96;

/** Holds each thread until all have arrived. It spins first, since waking a sleeper takes far longer than a step's gaps. */
export class Barrier {
  private readonly words: Int32Array;
  private round = 0;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly size: number,
    private readonly spinMilliseconds: number,
  ) {
    this.words = new Int32Array(buffer);
  }

  wait(): void {
    const { words, round } = this;
    this.round = (round + 1) | 0;
    if (Atomics.add(words, ARRIVED, 1) === this.size - 1) {
      Atomics.store(words, ARRIVED, 0);
      Atomics.store(words, ROUND, this.round);
      if (Atomics.load(words, SLEEPERS) > 0) Atomics.notify(words, ROUND);
      return;
    }
    const deadline = performance.now() + this.spinMilliseconds;
    do {
      for (let spin = 0; spin < 200; spin++) if (Atomics.load(words, ROUND) !== round) return;
    } while (performance.now() < deadline);

    Atomics.add(words, SLEEPERS, 1);
    while (Atomics.load(words, ROUND) === round) Atomics.wait(words, ROUND, round);
    Atomics.sub(words, SLEEPERS, 1);
  }
}
