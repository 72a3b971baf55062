import { ok } from 'node:assert/strict';

/** A right component fails one comparison in about 50 million. The seeds are fixed, so it then always does. */
const SIGMAS = 5.6;

/** Several quantities, each of which should average to 0. */
export class Deviations {
  private count = 0;
  private readonly sums: Float64Array;
  private readonly squares: Float64Array;

  constructor(size: number) {
    this.sums = new Float64Array(size);
    this.squares = new Float64Array(size);
  }

  add(deviations: ArrayLike<number>): void {
    this.count++;
    for (let i = 0; i < this.sums.length; i++) {
      this.sums[i] += deviations[i];
      this.squares[i] += deviations[i] ** 2;
    }
  }

  /** `slack` is allowed beyond the scatter, for rounding and for events too rare to have been seen. */
  expectZero(describe: (index: number, mean: string) => string, slack: (index: number) => number = () => 1e-12): void {
    this.sums.forEach((sum, i) => {
      const mean = sum / this.count;
      const error = Math.sqrt(Math.max(0, this.squares[i] / this.count - mean * mean) / this.count);
      ok(Math.abs(mean) <= SIGMAS * error + slack(i), describe(i, `${mean.toPrecision(3)} ± ${error.toPrecision(2)}`));
    });
  }
}

export function expectClose(got: number, wanted: number, tolerance: number, what: string): void {
  ok(
    Math.abs(got - wanted) <= tolerance * Math.max(1, Math.abs(wanted)),
    `${what} is ${got}, but should be ${wanted}.`,
  );
}
