import { defineCompressor } from '@ergode/kernel';
import { keepingLargeEntries } from './exact-entries';
import { keepOption } from './options';

/**
 * Unbiased. The count and the 1-norm are right only on average, and nothing at all may be left.
 * Lim and Weare (2017), (41), rounding up with the probability of the fractional part.
 */
export const rounding = defineCompressor({
  name: 'rounding',
  summary: 'Exact large entries, independent random rounding of the rest',
  options: keepOption.extend({ keep: keepOption.shape.keep.describe('The mean number of nonzeros left in a vector') }),
  create: ({ keep }) => ({
    keep,
    compress: keepingLargeEntries((tail, budget, unit, random) => tail.sample('rounding', budget, unit, random)),
  }),
});
