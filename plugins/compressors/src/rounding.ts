import { defineCompressor, type Random } from '@ergode/kernel';
import { keepingLargeEntries } from './exact-entries';
import { keepOption } from './options';
import { signOf } from './samples';

/** Eight random bits decide an entry 255 times in 256, so one draw serves four entries. */
function sampleRounding(values: Float64Array, _budget: number, unit: number, random: Random): void {
  let bits = 0;
  for (let i = 0; i < values.length; i++) {
    bits = (i & 3) === 0 ? random.uint32() | 0 : bits >> 8;
    const byte = bits & 255;
    const chance = (Math.abs(values[i]) / unit) * 256;
    const kept = byte === (chance | 0) ? +(random.uniform() < chance - byte) : +(byte < chance);
    values[i] = kept * signOf(values[i]) * unit + 0;
  }
}

/**
 * Unbiased. The count and the 1-norm are right only on average, and nothing at all may be left.
 * Lim and Weare (2017), (41), rounding up with the probability of the fractional part.
 */
export const rounding = defineCompressor({
  name: 'rounding',
  summary: 'Exact large entries, independent random rounding of the rest',
  options: keepOption.extend({ keep: keepOption.shape.keep.describe('The mean number of nonzeros left in a vector') }),
  create: ({ keep }) => ({ keep, compress: keepingLargeEntries(sampleRounding) }),
});
