import { slot, trialVectors } from '@ergode/kernel';
import { ladderOption } from '@ergode/ladder';
import { projectorOptions, totalSpinOption, vectorOption } from '@ergode/projector';
import { z } from 'zod';

export const subspaceOptions = z.strictObject({
  ...projectorOptions,
  states: z.int().positive().describe('How many eigenvalues to find'),
  trial: z
    .union([z.array(vectorOption), slot('trial', trialVectors)])
    .optional()
    .describe('Vectors to start from and project on, one for each state. Default: from a selected set of states'),
  totalSpin: totalSpinOption,
  damping: z.number().positive().max(1).default(0.5).describe('α, how fast the scaling follows the norms'),
  orthogonalizeEvery: z
    .int()
    .positive()
    .optional()
    .describe('Steps between orthogonalisations. Default: 10, or fewer if the vectors drift together'),
  ladder: ladderOption('keep', 'timeStep'),
});

export type SubspaceOptions = z.output<typeof subspaceOptions>;
