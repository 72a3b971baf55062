// Each check builds a component as an experiment writes it, and rejects with the first promise that it breaks.
import {
  compression,
  type ComponentSpec,
  distribution,
  drawsAnalysis,
  meanEstimation,
  sparseColumns,
  targetSampling,
  trialVectors,
} from '@ergode/kernel';
import { type PluginSource, wholeRegistry } from '@ergode/runtime';
import { checkMethodContract, type ContractCase } from '../method-contract';
import { buildComponent } from './build';
import { expectCompressor } from './compressor';
import { expectDrawsEstimator, expectMeanEstimator } from './estimator';
import { expectOperator } from './operator';
import { BOXED_NORMAL, drawBoxedNormal, type ExactDraw, expectSampler } from './sampler';
import { expectTarget } from './target';
import { expectTrial } from './trial';

export { buildComponent };

export interface CheckOptions {
  readonly plugins: readonly PluginSource[];
}

export interface SamplerCheckOptions {
  /** The default is a correlated normal in a box. */
  readonly target?: ComponentSpec;
  /** Gives exact samples of that target. A small discrete one needs none. */
  readonly draw?: ExactDraw;
}

export interface TrialCheckOptions {
  /** The default is a short Hubbard chain. */
  readonly operator?: ComponentSpec;
  /** How many to ask for. The default is 1. */
  readonly vectors?: number;
}

export type MethodCheckOptions = Omit<ContractCase, 'method'>;

export async function checkOperator(spec: ComponentSpec, { plugins }: CheckOptions): Promise<void> {
  expectOperator(await buildComponent('operator', sparseColumns, spec, plugins));
}

export async function checkCompressor(spec: ComponentSpec, { plugins }: CheckOptions): Promise<void> {
  expectCompressor(await buildComponent('compressor', compression, spec, plugins));
}

export async function checkTarget(spec: ComponentSpec, { plugins }: CheckOptions): Promise<void> {
  expectTarget(await buildComponent('target', distribution, spec, plugins));
}

export async function checkSampler(spec: ComponentSpec, options: CheckOptions & SamplerCheckOptions): Promise<void> {
  const { plugins, target, draw = target ? undefined : drawBoxedNormal } = options;
  const sampler = await buildComponent('sampler', targetSampling, spec, plugins);
  expectSampler(sampler, await buildComponent('target', distribution, target ?? BOXED_NORMAL, plugins), draw);
}

export async function checkEstimator(spec: ComponentSpec, { plugins }: CheckOptions): Promise<void> {
  expectDrawsEstimator(await buildComponent('estimator', drawsAnalysis, spec, plugins));
  const name = typeof spec === 'string' ? spec : spec.use;
  if (!(await wholeRegistry(plugins)).fitting('estimator', meanEstimation).some((each) => each.name === name)) return;
  expectMeanEstimator(await buildComponent('estimator', meanEstimation, spec, plugins));
}

export async function checkTrial(spec: ComponentSpec, options: CheckOptions & TrialCheckOptions): Promise<void> {
  const { plugins, operator = { use: 'hubbard', size: [4], periodic: false, u: 4 }, vectors = 1 } = options;
  const trial = await buildComponent('trial', trialVectors, spec, plugins);
  expectTrial(trial, await buildComponent('operator', sparseColumns, operator, plugins), vectors);
}

/** The method is built afresh for every step, so keep it to a few dozen. */
export async function checkMethod(spec: ComponentSpec, options: CheckOptions & MethodCheckOptions): Promise<void> {
  await checkMethodContract({ ...options, method: typeof spec === 'string' ? { use: spec } : spec }, options.plugins);
}
