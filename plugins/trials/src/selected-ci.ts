import { defineTrial, trialVectors } from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import { DEFAULT_TRIAL_SIZE, selectedTrial } from '@ergode/projector';
import { z } from 'zod';

/** The noise of a projected energy is proportional to the trial's own error, so a larger trial soon repays its cost. */
export const selectedCi = defineTrial({
  name: 'selected-ci',
  summary: 'Exact eigenvectors among the states that perturbation theory ranks highest',
  cite: [REFERENCES.huron1973],
  provides: [trialVectors],
  options: z.strictObject({ size: z.int().positive().default(DEFAULT_TRIAL_SIZE).describe('States to select') }),
  create: ({ size }, context) => selectedTrial(context, size),
});
