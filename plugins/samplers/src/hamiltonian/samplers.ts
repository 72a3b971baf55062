import { perCoordinate } from '@ergode/chains';
import { type ChainSampler, defineSampler, targetSampling } from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import { z } from 'zod';
import { Block } from '../parts/block';
import { assemble, type Design, hamiltonianOptions } from './assemble';
import { FixedTrajectory } from './fixed-trajectory';
import { rotation, straightFlow } from './flows';
import { NoUTurn } from './no-u-turn';

const leapfrogSteps = z.int().positive().describe('Steps in a trajectory');

const hmcOptions = hamiltonianOptions.extend({
  leapfrogSteps: leapfrogSteps.default(10),
  jitter: z
    .number()
    .min(0)
    .lt(1)
    .optional()
    .describe('Varies the step size at random by this share. The default is 0.2, or 0 if stepSize is given'),
});

const horowitzOptions = hmcOptions.extend({
  leapfrogSteps: leapfrogSteps.default(1),
  refresh: z.number().gt(0).max(1).default(0.6).describe('The share of new velocity in each iteration'),
});

function fixedLength(options: z.output<typeof hmcOptions>): Pick<Design, 'jitter' | 'trajectory'> {
  return {
    jitter: options.jitter ?? (options.stepSize === undefined ? 0.2 : 0),
    trajectory: (integrator) => new FixedTrajectory(integrator, options.leapfrogSteps),
  };
}

/** The target's prior covariance over the block, or 1. */
function priorCovariance({ space, coordinates, size }: Block): Float64Array {
  const prior = space.priorCovariance ?? 1;
  if (typeof prior === 'number') return new Float64Array(size).fill(prior);
  return Float64Array.from(coordinates.flatMap((i) => coordinates.map((j) => prior[i * space.lower.length + j])));
}

export const nuts = defineSampler({
  name: 'nuts',
  summary: 'The No-U-Turn sampler: Hamiltonian Monte Carlo that chooses the length of each trajectory',
  cite: [REFERENCES.hoffman2014],
  provides: [targetSampling],
  options: hamiltonianOptions.extend({
    maxDepth: z.int().min(1).max(30).default(10).describe('A trajectory is doubled at most this often'),
  }),
  create: (options, context): ChainSampler => ({
    bind(target, settings) {
      const block = new Block('nuts', target, options, settings);
      const trajectory: Design['trajectory'] = (integrator) => new NoUTurn(integrator, options.maxDepth);
      const design = { name: 'nuts', block, flow: straightFlow, refresh: 1, jitter: 0, trajectory };
      return assemble(design, options, settings, context);
    },
  }),
});

export const hmc = defineSampler({
  name: 'hmc',
  summary: 'Hamiltonian Monte Carlo with a fixed number of leapfrog steps',
  cite: [REFERENCES.neal2010],
  provides: [targetSampling],
  options: hmcOptions,
  create: (options, context): ChainSampler => ({
    bind(target, settings) {
      const block = new Block('hmc', target, options, settings);
      const design = { name: 'hmc', block, flow: straightFlow, refresh: 1, ...fixedLength(options) };
      return assemble(design, options, settings, context);
    },
  }),
});

/** Dobson, Fursov, Lord and Ottobre (2020), 2.13 and 2.14. */
export const horowitz = defineSampler({
  name: 'horowitz',
  summary: 'Hamiltonian Monte Carlo that keeps part of its velocity from one iteration to the next',
  cite: [REFERENCES.horowitz1991],
  provides: [targetSampling],
  options: horowitzOptions,
  create: (options, context): ChainSampler => ({
    bind(target, settings) {
      const block = new Block('horowitz', target, options, settings);
      const design = { name: 'horowitz', block, flow: straightFlow, refresh: options.refresh, ...fixedLength(options) };
      return assemble(design, options, settings, context);
    },
  }),
});

/** The same paper's second-order Langevin HMC. It is exact on N(center, covariance). */
export const solHmc = defineSampler({
  name: 'sol-hmc',
  summary: "Horowitz's sampler with a Gaussian part solved exactly, for problems that the prior dominates",
  cite: [REFERENCES.dobson2020],
  provides: [targetSampling],
  options: horowitzOptions.extend({
    center: z
      .union([z.number(), z.array(z.number())])
      .default(0)
      .describe('The mean of the Gaussian part: a number, or one for each coordinate'),
  }),
  create: (options, context): ChainSampler => ({
    bind(target, settings) {
      const block = new Block('sol-hmc', target, options, settings, 'reflect');
      const flow = rotation(perCoordinate(options.center, block.size, 'center'));
      const covariance = priorCovariance(block);
      const design = { name: 'sol-hmc', block, flow, covariance, refresh: options.refresh, ...fixedLength(options) };
      return assemble(design, options, settings, context);
    },
  }),
});
