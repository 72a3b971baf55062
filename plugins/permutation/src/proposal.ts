import { perCoordinate, totalSize } from '@ergode/chains';
import { componentDefiner, defineCapability, InputError, type Kind, type Random, type Target } from '@ergode/kernel';
import { fillNormal } from '@ergode/numerics';
import { z } from 'zod';

/** A distribution over a target's points. */
export interface BoundProposal {
  draw(x: Float64Array, random: Random): void;
  /** Normalised, or else the estimate of the target's integral is off by the same factor. */
  logDensity(x: Float64Array): number;
}

export interface Proposal {
  /** Throws an `InputError` if the two do not suit each other. */
  bind(target: Target): BoundProposal;
}

export const proposalKind: Kind = { name: 'proposal', summary: 'Draws independent points for importance sampling' };

export const proposing = defineCapability<Proposal>('proposing', 'draw points with a known density');

const positive = z.number().positive();

export const normalProposal = componentDefiner(proposalKind)({
  name: 'normal',
  summary: 'Independent normal coordinates',
  provides: [proposing],
  options: z.strictObject({
    mean: z
      .union([z.number(), z.array(z.number())])
      .default(0)
      .describe('One for all coordinates, or a list in the order of their declaration'),
    sd: z
      .union([positive, z.array(positive)])
      .default(1)
      .describe('The standard deviation: one for all, or a list'),
  }),
  create: (options): Proposal => ({
    bind(target) {
      if (target.space.type !== 'real') {
        throw new InputError('A normal proposal needs a continuous target, but this one is discrete.');
      }
      const size = totalSize(target.parameters);
      const mean = perCoordinate(options.mean, size, 'mean');
      const sd = perCoordinate(options.sd, size, 'sd');
      const logPeak = -sd.reduce((sum, each) => sum + Math.log(each * Math.sqrt(2 * Math.PI)), 0);
      return {
        draw(x, random) {
          fillNormal(x, random);
          for (let i = 0; i < size; i++) x[i] = mean[i] + sd[i] * x[i];
        },
        logDensity(x) {
          let squares = 0;
          for (let i = 0; i < size; i++) squares += ((x[i] - mean[i]) / sd[i]) ** 2;
          return logPeak - squares / 2;
        },
      };
    },
  }),
});
