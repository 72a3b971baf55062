import { defineCompressor, type Random } from '@ergode/kernel';
import { keepingLargeEntries } from './exact-entries';
import { keepOption } from './options';
import { placeDistinct } from './samples';
import { layOut } from './strata';

/** Shifts the line at random, and takes the entries that cover 1, 2, …, `budget`. */
function sampleSystematic(values: Float64Array, budget: number, unit: number, random: Random): void {
  placeDistinct(values, layOut(values, budget, unit, random.uniform()).crossing, budget, unit);
}

/** Unbiased, keeps the 1-norm, and leaves exactly `budget` nonzeros. Lim and Weare (2017), (44) to (46). */
export const systematic = defineCompressor({
  name: 'systematic',
  summary: 'Exact large entries, evenly spaced samples of the rest',
  options: keepOption,
  create: ({ keep }) => ({ keep, compress: keepingLargeEntries(sampleSystematic) }),
});
