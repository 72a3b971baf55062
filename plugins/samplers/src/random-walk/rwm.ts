import { perCoordinate } from '@ergode/chains';
import { type ChainSampler, defineSampler, targetSampling } from '@ergode/kernel';
import { z } from 'zod';
import { Block, blockOptions } from '../parts/block';
import { RandomWalk } from './transition';

export const rwm = defineSampler({
  name: 'rwm',
  summary: 'Random-walk Metropolis with normal proposals. It needs no gradient',
  provides: [targetSampling],
  options: z.strictObject({
    ...blockOptions,
    scale: z
      .union([z.number().positive(), z.array(z.number().positive())])
      .optional()
      .describe('The standard deviation of a step, or one for each coordinate. Without it, warm-up finds them'),
    update: z.enum(['joint', 'each']).default('joint').describe('Move all coordinates at once, or each in turn'),
  }),
  create: (options): ChainSampler => ({
    bind(target, settings) {
      const block = new Block('rwm', target, options, settings);
      const scales = options.scale === undefined ? undefined : perCoordinate(options.scale, block.size, 'scale');
      return new RandomWalk(block, options.update === 'each' ? 1 : block.size, settings.warmup, scales);
    },
  }),
});
