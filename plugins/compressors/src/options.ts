import { z } from 'zod';

export const keepOption = z.strictObject({ keep: z.int().positive().describe('The most nonzeros left in a vector') });
