/** Indices into the shared words. Arrivals and the round that waiters watch lie on separate cache lines. */
const ARRIVED = 0;
const ROUND = 32;
const SLEEPERS = 64;

export const BARRIER_BYTES = 4 * 96;

/** One wait in this many spins for the longest time, to find out whether spinning pays again. */
const PROBE_PERIOD = 61;

/**
 * Holds each thread until all have arrived. A waiter spins before it sleeps, since waking takes tens of microseconds.
 * On a busy machine the spinner may hold the core that the awaited thread needs, so each spin in vain halves the next.
 */
export class Barrier {
  private readonly words: Int32Array;
  private round = 0;
  private waits = 0;
  private spinMilliseconds: number;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly size: number,
    private readonly longestSpinMilliseconds: number,
  ) {
    this.words = new Int32Array(buffer);
    this.spinMilliseconds = longestSpinMilliseconds;
  }

  wait(): void {
    const { words, round, longestSpinMilliseconds } = this;
    this.round = (round + 1) | 0;
    if (Atomics.add(words, ARRIVED, 1) === this.size - 1) {
      Atomics.store(words, ARRIVED, 0);
      Atomics.store(words, ROUND, this.round);
      if (Atomics.load(words, SLEEPERS) > 0) Atomics.notify(words, ROUND);
      return;
    }
    const spin = ++this.waits % PROBE_PERIOD === 0 ? longestSpinMilliseconds : this.spinMilliseconds;
    if (this.passesWithin(round, spin)) {
      this.spinMilliseconds = Math.min(longestSpinMilliseconds, Math.max(4 * spin, longestSpinMilliseconds / 16));
      return;
    }
    this.spinMilliseconds /= 2;
    Atomics.add(words, SLEEPERS, 1);
    while (Atomics.load(words, ROUND) === round) Atomics.wait(words, ROUND, round);
    Atomics.sub(words, SLEEPERS, 1);
  }

  private passesWithin(round: number, milliseconds: number): boolean {
    const { words } = this;
    const deadline = performance.now() + milliseconds;
    do {
      for (let look = 0; look < 100; look++) if (Atomics.load(words, ROUND) !== round) return true;
    } while (performance.now() < deadline);
    return false;
  }
}
