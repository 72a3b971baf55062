import { defineCompressor, type Random } from '@ergode/kernel';
import { keepingLargeEntries } from './exact-entries';
import { keepOption } from './options';
import { chosenScratch, placeSamples } from './samples';
import { layOut, locate } from './strata';
import type { Workspace } from './workspace';

function sampleStratified({ values }: Workspace, budget: number, unit: number, random: Random): void {
  const { starts, crossing } = layOut(values, budget, unit);
  const chosen = chosenScratch(budget);
  let first = 0;
  for (let k = 0; k < budget; k++) {
    chosen[k] = locate(starts, first, k + random.uniform());
    first = Math.max(crossing[k], first);
  }
  placeSamples(values, chosen, budget, unit);
}

/** Unbiased, and keeps the 1-norm. An entry in two strata may be drawn twice, which leaves fewer than `budget`. */
export const stratified = defineCompressor({
  name: 'stratified',
  summary: 'Exact large entries, one independent sample from each equal slice of the rest',
  options: keepOption,
  create: ({ keep }) => ({ keep, compress: keepingLargeEntries(sampleStratified) }),
});
