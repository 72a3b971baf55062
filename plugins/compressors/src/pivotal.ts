import { defineCompressor, type Random } from '@ergode/kernel';
import { keepingLargeEntries } from './exact-entries';
import { keepOption } from './options';
import { chosenScratch, placeDistinct } from './samples';
import { coarseUniform, layOut, locate } from './strata';

/**
 * Ordered pivotal sampling in the form of Deville's systematic sampling, which gives each sample the same probability
 * (Chauvet 2012) from one random number per stratum. Let an entry lie `before` in the last stratum and `after` in this
 * one. If the last stratum did not take it, this one does with probability after / (1 − before). Otherwise the point
 * is uniform on the rest of the stratum.
 */
function samplePivotal(values: Float64Array, budget: number, unit: number, random: Random): void {
  const { starts, crossing } = layOut(values, budget, unit, 0);
  const chosen = chosenScratch(budget);
  const last = values.length - 1;
  let shared = 0;
  let before = 0;
  let after = 0;
  // 1 if the shared entry can still be taken. Products with 0 or 1 stand in for branches that cannot be predicted.
  let free = 0;
  for (let k = 0; k < budget; k++) {
    const uniform = coarseUniform(random);
    // Negative to take the shared entry, and otherwise uniform on (0, 1) again.
    const rescaled = (uniform * (1 - before) - after) / (Math.abs(1 - before - after) + 1e-100);
    const fraction = free * rescaled + (1 - free) * uniform;
    const point = (k + after + (1 - after) * fraction) * +(fraction >= 0);
    chosen[k] = Math.min(locate(starts, shared, point), last);

    const next = Math.max(crossing[k], shared);
    free = +(point < starts[next]) & +(next > shared);
    shared = next;
    before = k + 1 - starts[next];
    after = starts[next + 1] - (k + 1);
  }
  placeDistinct(values, chosen, budget, unit);
}

/** Unbiased, keeps the 1-norm, and leaves exactly `budget` nonzeros. Greene et al. (2022), Algorithms A.1 and A.2. */
export const pivotal = defineCompressor({
  name: 'pivotal',
  summary: 'Exact large entries, pivotal sampling of the rest',
  options: keepOption,
  create: ({ keep }) => ({ keep, compress: keepingLargeEntries(samplePivotal) }),
});
