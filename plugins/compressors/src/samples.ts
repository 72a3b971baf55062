import { scratch } from './scratch';

const signScratch = scratch(Int32Array);

/** Lends a list for the entries that a sampler chooses. */
export const chosenScratch = scratch(Int32Array);

/** Leaves ±`unit` for each time that an entry was chosen. */
export function placeSamples(values: Float64Array, chosen: Int32Array, count: number, unit: number): void {
  const signs = signScratch(count);
  for (let k = 0; k < count; k++) {
    // Rounding can put a point just past the last nonzero entry.
    while (chosen[k] >= values.length || values[chosen[k]] === 0) chosen[k]--;
    signs[k] = 2 * +(values[chosen[k]] > 0) - 1;
  }
  values.fill(0);
  for (let k = 0; k < count; k++) values[chosen[k]] += signs[k] * unit;
}
