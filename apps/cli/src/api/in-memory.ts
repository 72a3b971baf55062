import { asPlugin, InputError, type Plugin, type PluginContents } from '@ergode/kernel';
import type { PluginSource } from '@ergode/runtime';
import { builtInPlugins } from '../plugins';

export type PluginInMemory = Plugin | PluginContents;

export function withBuiltIns(plugins: readonly PluginInMemory[] = []): PluginSource[] {
  const own = plugins.map((given, index) => {
    const plugin = asPlugin(given);
    if (plugin) return plugin;
    throw new InputError(`Item ${index} of "plugins" is not a plugin.`, {
      hint: "Make one with definePlugin. A package or a path goes in the experiment's own list of plugins.",
    });
  });
  return [...builtInPlugins, ...own];
}
