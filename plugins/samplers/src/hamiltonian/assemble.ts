import { covarianceFrom, covarianceOption } from '@ergode/chains';
import { type ChainSettings, type Context, InputError, type Transition } from '@ergode/kernel';
import { z } from 'zod';
import { type Block, blockOptions } from '../parts/block';
import { type MetricForm, metricOf, unitMetric } from '../parts/metric';
import { WarmUp } from '../parts/warm-up';
import type { Flow } from './flows';
import { Integrator } from './integrator';
import type { Trajectory } from './trajectory';
import { HamiltonianTransition } from './transition';

export const hamiltonianOptions = z.strictObject({
  ...blockOptions,
  stepSize: z.number().positive().optional().describe('Fixes the step size, and turns off all tuning'),
  covariance: covarianceOption
    .optional()
    .describe('Fixes the covariance of the velocity: a variance, a list of them or a matrix'),
  metric: z
    .enum(['diagonal', 'dense'])
    .optional()
    .describe('The form of covariance to learn. The default is diagonal, but sol-hmc learns none'),
  targetAcceptance: z.number().gt(0).lt(1).default(0.8).describe('The acceptance that warm-up aims at'),
});

/** What sets one Hamiltonian sampler apart. */
export interface Design {
  readonly name: string;
  readonly block: Block;
  readonly flow: Flow;
  readonly refresh: number;
  readonly jitter: number;
  /** Used, and not learnt, unless the options say otherwise. */
  readonly covariance?: Float64Array;
  trajectory(integrator: Integrator): Trajectory;
}

export function assemble(
  design: Design,
  options: z.output<typeof hamiltonianOptions>,
  { warmup }: ChainSettings,
  context: Context,
): Transition {
  const { name, block, refresh, jitter } = design;
  const { size } = block;
  if (!block.space.gradient) {
    throw new InputError(`The sampler "${name}" needs a gradient, and this target has none.`, { hint: 'Use rwm.' });
  }
  const fixing = (['stepSize', 'covariance'] as const).find((option) => options[option] !== undefined);
  if (fixing && options.metric) context.warn(`The sampler "${name}" ignores "metric", since "${fixing}" is given.`);
  let form: MetricForm | undefined;
  if (!fixing) form = options.metric ?? (design.covariance ? undefined : 'diagonal');

  const covariance =
    options.covariance === undefined ? design.covariance : covarianceFrom(options.covariance, size, 'covariance');
  const integrator = new Integrator(block, design.flow);
  return new HamiltonianTransition({
    name,
    integrator,
    trajectory: design.trajectory(integrator),
    refresh,
    jitter,
    metric: covariance ? metricOf(covariance, size) : unitMetric(size),
    stepSize: options.stepSize ?? new WarmUp(warmup, options.targetAcceptance, form),
    warmup,
    memory: 8 * size * (form === 'dense' ? 4 * size : 8),
  });
}
