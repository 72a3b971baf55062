import { defineCompressor } from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import { keepingLargeEntries } from './exact-entries';
import { keepOption } from './options';

/** Unbiased, keeps the 1-norm, and leaves exactly `budget` nonzeros. Greene et al. (2022), Algorithms A.1 and A.2. */
export const pivotal = defineCompressor({
  name: 'pivotal',
  summary: 'Exact large entries, pivotal sampling of the rest',
  cite: [REFERENCES.deville1998, REFERENCES.greene2022],
  options: keepOption,
  create: ({ keep }) => ({
    keep,
    compress: keepingLargeEntries((tail, budget, unit, random) => tail.sample('pivotal', budget, unit, random)),
  }),
});
