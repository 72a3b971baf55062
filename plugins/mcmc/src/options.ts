import { outputOption, summaryOptions } from '@ergode/draws';
import { distribution, samplerKind, slot, targetKind, targetSampling } from '@ergode/kernel';
import { z } from 'zod';
import { initOption } from './starts';

export const mcmcOptions = z.strictObject({
  target: slot(targetKind.name, distribution).describe('The distribution to sample'),
  sampler: slot(samplerKind.name, targetSampling).prefault('nuts').describe('What moves each chain'),
  chains: z.int().positive().default(4).describe('How many. They are shared out among the threads'),
  warmup: z.int().nonnegative().default(1000).describe('Iterations that tune the sampler and are not kept'),
  draws: z.int().positive().default(1000).describe('Draws kept from each chain'),
  thin: z.int().positive().default(1).describe('Iterations for each draw'),
  init: initOption,
  streams: z
    .enum(['independent', 'coupled', 'permutation'])
    .default('independent')
    .describe('Give each chain its own random numbers, or share them, plainly or through invertible maps'),
  shifts: z
    .array(z.number())
    .min(1)
    .optional()
    .describe('With permutation streams: used in turn, one for each elementary update, in place of random shifts'),
  ...summaryOptions,
  output: outputOption,
});

export type McmcOptions = z.output<typeof mcmcOptions>;
