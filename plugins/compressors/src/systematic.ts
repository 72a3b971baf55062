import { defineCompressor } from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import { keepingLargeEntries } from './exact-entries';
import { keepOption } from './options';

/** Unbiased, keeps the 1-norm, and leaves exactly `budget` nonzeros. Lim and Weare (2017), (44) to (46). */
export const systematic = defineCompressor({
  name: 'systematic',
  summary: 'Exact large entries, evenly spaced samples of the rest',
  cite: [REFERENCES.lim2017],
  options: keepOption,
  create: ({ keep }) => ({
    keep,
    compress: keepingLargeEntries((tail, budget, unit, random) => tail.sample('systematic', budget, unit, random)),
  }),
});
