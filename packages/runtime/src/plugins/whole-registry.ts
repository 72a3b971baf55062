import { Registry } from '@ergode/kernel';
import { loadAll, type PluginSource } from './on-demand';

/** Everything that is installed, with the packages or paths in `names`. For listing and describing. */
export async function wholeRegistry(
  installed: readonly PluginSource[],
  names: readonly string[] = [],
): Promise<Registry> {
  const plugins = await loadAll(installed);
  for (const name of names) plugins.push((await (await import('./outside')).importPlugin(name, '.')).plugin);
  return new Registry(plugins);
}
