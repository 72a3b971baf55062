import { clampFraction } from '@ergode/chains';

/** Cuts a range into one interval for each state, in order. Each is closed on the left, and some may be empty. */
export class Intervals {
  private readonly starts: Float64Array;
  /** The last one that is not empty. It takes whatever rounding leaves at the end of the range. */
  private last = 0;

  constructor(readonly widths: Float64Array) {
    this.starts = new Float64Array(widths.length);
    this.recount();
  }

  /** Must follow a change to `widths`. */
  recount(): void {
    const { widths, starts } = this;
    let sum = 0;
    for (let state = 0; state < widths.length; state++) {
      starts[state] = sum;
      sum += widths[state];
      if (widths[state] > 0) this.last = state;
    }
  }

  start(state: number): number {
    return this.starts[state];
  }

  /** The state whose interval holds `u`. Neal (2012), eq. 22. */
  stateAt(u: number): number {
    let low = 0;
    for (let high = this.last; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle] <= u) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** How far `u` lies through the interval of `state`. Eq. 23. */
  fractionAt(state: number, u: number): number {
    return clampFraction((u - this.starts[state]) / this.widths[state]);
  }

  /** The inverse of `fractionAt`, for a range of [0, 1). Eq. 24. */
  pointAt(state: number, fraction: number): number {
    return clampFraction(this.starts[state] + this.widths[state] * fraction);
  }
}

/** The place of `value` among a discrete coordinate's values, which are often just 0, 1, … */
export function stateOf(values: Float64Array, value: number): number {
  if (value >= 0 && value < values.length && values[value | 0] === value) return value | 0;
  let state = 0;
  while (state < values.length - 1 && values[state] !== value) state++;
  return state;
}
