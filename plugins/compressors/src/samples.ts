import { scratch } from './scratch';
import { keepLargest } from './truncate';

const signScratch = scratch(Int32Array);

/** Lends a list for the entries that a sampler chooses. */
export const chosenScratch = scratch(Int32Array);

/** The sign of a nonzero value, with no branch. */
export function signOf(value: number): number {
  return 2 * +(value > 0) - 1;
}

/** Leaves ±`unit` on exactly `count` entries: the chosen ones, which only rounding can make repeat or be zero. */
export function placeDistinct(values: Float64Array, chosen: Int32Array, count: number, unit: number): void {
  const signs = signScratch(count);
  let missed = 0;
  for (let k = 0; k < count; k++) {
    const value = values[chosen[k]];
    values[chosen[k]] = 0;
    signs[k] = signOf(value);
    if (value === 0) {
      signs[k] = 0;
      missed++;
    }
  }
  if (missed === 0) {
    values.fill(0);
  } else {
    keepLargest(values, missed);
    for (let i = 0; i < values.length; i++) values[i] = Math.sign(values[i]) * unit;
  }
  for (let k = 0; k < count; k++) values[chosen[k]] += signs[k] * unit;
}

/** Leaves ±`unit` for each time that an entry was chosen. */
export function placeRepeated(values: Float64Array, chosen: Int32Array, count: number, unit: number): void {
  const signs = signScratch(count);
  for (let k = 0; k < count; k++) {
    // Rounding can put a point just past the last nonzero entry.
    while (chosen[k] >= values.length || values[chosen[k]] === 0) chosen[k]--;
    signs[k] = signOf(values[chosen[k]]);
  }
  values.fill(0);
  for (let k = 0; k < count; k++) values[chosen[k]] += signs[k] * unit;
}
