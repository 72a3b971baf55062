// `ergode/testkit`: conformance tests for plugins, under any test runner. Every name here is public.
import type { Capability, ComponentSpec } from '@ergode/kernel';
import * as kit from '@ergode/testkit';
import { type PluginInMemory, withBuiltIns } from './in-memory';

export interface CheckOptions {
  /** Those that supply the component, beside the built-in ones. */
  readonly plugins?: readonly PluginInMemory[];
}

/** Takes a component as an experiment writes it, and rejects with the first promise that it breaks. */
export type Check<Options = object> = (component: ComponentSpec, options?: CheckOptions & Options) => Promise<void>;

function published<Options extends object>(
  check: (component: ComponentSpec, options: kit.CheckOptions & Options) => Promise<void>,
): Check<Options> {
  return async (component, options) =>
    check(component, { ...(options as Options), plugins: withBuiltIns(options?.plugins) });
}

/** Its listed columns, sampled columns, dense product and declared properties agree. */
export const checkOperator: Check = published<object>(kit.checkOperator);
/** It is unbiased, unless it says otherwise, and keeps zeros and its budget. */
export const checkCompressor: Check = published<object>(kit.checkCompressor);
/** It moves, and keeps its target. */
export const checkSampler: Check<kit.SamplerCheckOptions> = published(kit.checkSampler);
/** Its errors match those of series with known correlations. */
export const checkEstimator: Check = published<object>(kit.checkEstimator);
/** Its gradient and conditionals match its density. */
export const checkTarget: Check = published<object>(kit.checkTarget);
/** Its vectors are orthonormal. */
export const checkTrial: Check<kit.TrialCheckOptions> = published(kit.checkTrial);
/** It resumes to the same bits after every step. */
export const checkMethod: Check<kit.MethodCheckOptions> = published(kit.checkMethod);

/** Builds a component of any kind with a capability, for tests of your own. */
export async function build<T>(
  kind: string,
  capability: Capability<T>,
  component: ComponentSpec,
  options: CheckOptions = {},
): Promise<T> {
  return kit.buildComponent(kind, capability, component, withBuiltIns(options.plugins));
}
