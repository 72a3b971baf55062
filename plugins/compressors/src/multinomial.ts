import { defineCompressor, type Random } from '@ergode/kernel';
import { sampleUnit } from './exact-entries';
import { keepOption } from './options';
import { chosenScratch, placeSamples } from './samples';
import { layOut, locate } from './strata';

function compress(values: Float64Array, budget: number, random: Random): void {
  let norm = 0;
  for (let i = 0; i < values.length; i++) norm += Math.abs(values[i]);
  if (norm === 0) return;
  // Here the strata only guide the search, so there need be no more of them than entries.
  const slices = Math.min(budget, values.length);
  const slice = Math.max(sampleUnit(values, norm, slices), Number.MIN_VALUE);
  const { starts, crossing } = layOut(values, slices, slice);
  for (let k = 1; k < slices; k++) crossing[k] = Math.max(crossing[k], crossing[k - 1]);
  const chosen = chosenScratch(budget);
  for (let k = 0; k < budget; k++) {
    const point = random.uniform() * starts[values.length];
    const stratum = Math.min(point | 0, slices);
    chosen[k] = locate(starts, stratum > 0 ? crossing[stratum - 1] : 0, point);
  }
  placeSamples(values, chosen, budget, sampleUnit(values, norm, budget));
}

/** Unbiased, and keeps the 1-norm, but adds noise even to a short vector. Lim and Weare (2017), (9). */
export const multinomial = defineCompressor({
  name: 'multinomial',
  summary: 'Independent draws with nothing kept exactly; a noisy baseline',
  options: keepOption,
  create: ({ keep }) => ({ keep, allocation: 'multinomial', compress }),
});
