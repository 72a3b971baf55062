import { scratch } from './scratch';

/** The entries' sizes, in units of one sample, laid end to end on a line. Stratum k is the interval [k, k + 1). */
export interface Strata {
  /** Entry i covers [starts[i], starts[i + 1]). */
  starts: Float64Array;
  /** The last entry that starts in each stratum, which is the one that crosses its end. 0 if none starts there. */
  crossing: Int32Array;
}

/** Entries that `locate` tests at once. */
const LOOKAHEAD = 4;

const startScratch = scratch(Float64Array);
const crossingScratch = scratch(Int32Array);
const strata: Strata = { starts: startScratch(0), crossing: crossingScratch(0) };

/** Lays the entries out in one pass with no branch. The result lasts until the next call. */
export function layOut(values: Float64Array, budget: number, unit: number): Strata {
  const length = values.length;
  const starts = (strata.starts = startScratch(length + LOOKAHEAD + 1));
  const crossing = (strata.crossing = crossingScratch(length + 2).fill(0, 0, budget));
  let position = 0;
  for (let i = 0; i < length; i++) {
    starts[i] = position;
    crossing[position | 0] = i;
    position += Math.abs(values[i]) / unit;
  }
  starts[length] = position;
  for (let i = 1; i <= LOOKAHEAD; i++) starts[length + i] = Infinity;
  return strata;
}

/** The entry that covers `point`, or `from` if that is later. Past the end of the line it is the number of entries. */
export function locate(starts: Float64Array, from: number, point: number): number {
  for (let i = from; ; i += LOOKAHEAD) {
    const passed =
      +(starts[i + 1] <= point) + +(starts[i + 2] <= point) + +(starts[i + 3] <= point) + +(starts[i + 4] <= point);
    if (passed < LOOKAHEAD) return i + passed;
  }
}
