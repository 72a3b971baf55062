import { slot, sparseColumns } from '@ergode/kernel';
import { wantedLevelOptions } from '@ergode/projector';
import { z } from 'zod';

export const davidsonOptions = z.strictObject({
  operator: slot('operator', sparseColumns).describe('The Hamiltonian, or a symmetric matrix'),
  ...wantedLevelOptions,
  tolerance: z
    .number()
    .positive()
    .default(1e-5)
    .describe('On the norm of each residual. The error of an eigenvalue is about its square over the gap'),
  maxIterations: z.int().positive().default(1000).describe('A search that needs more is an error'),
});

export type DavidsonOptions = z.output<typeof davidsonOptions>;
