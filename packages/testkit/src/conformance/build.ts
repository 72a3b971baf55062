import { type Capability, type ComponentSpec, defineMethod, definePlugin, type Method, slot } from '@ergode/kernel';
import { type PluginSource, validateExperiment } from '@ergode/runtime';
import { z } from 'zod';

/** Builds a component as an experiment would, with its slots and adapters. Paths start from the working folder. */
export async function buildComponent<T>(
  kind: string,
  capability: Capability<T>,
  spec: ComponentSpec,
  plugins: readonly PluginSource[],
): Promise<T> {
  let built: T | undefined;
  const holder = defineMethod({
    name: 'conformance',
    summary: 'Holds a component under test',
    options: z.strictObject({ component: slot(kind, capability) }),
    create({ component }) {
      built = component;
      return {} as Method;
    },
  });
  const all = [...plugins, definePlugin({ name: 'testkit', components: [holder] })];
  await validateExperiment({ seed: 1, method: { use: holder.name, component: spec } }, { plugins: all });
  return built as T;
}
