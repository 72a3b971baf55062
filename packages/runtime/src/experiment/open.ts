import { realpathSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { InputError, type Plugin, PluginError, type Registry } from '@ergode/kernel';
import type { DiskFiles } from '../files';
import { type PluginSource, withNeededPlugins } from '../plugins/on-demand';
import { type ExperimentPlan, type PlannedPlugin, planExperiment } from './plan';
import type { Experiment } from './read';
import type { ExperimentSource } from './source';
import { descendants, valueAt } from './tree';

/** Imports what an experiment lists under `plugins`. A list of the wrong form is left for planning to refuse. */
async function importListed(
  experiment: Experiment,
  { directory, workDirectory }: ExperimentSource,
  files: DiskFiles,
): Promise<(PlannedPlugin & { readonly plugin: Plugin })[]> {
  const names = valueAt(experiment.data, ['plugins']);
  if (!Array.isArray(names) || names.length === 0 || !names.every((name) => name && typeof name === 'string'))
    return [];
  const { importPlugin, isPath } = await import('../plugins/outside');
  const imported = [];
  for (const [index, name] of (names as string[]).entries()) {
    try {
      const { plugin, entry } = await importPlugin(name, directory, workDirectory);
      const given = relative(realpathSync(directory), entry).replaceAll(sep, '/');
      files.open(given);
      imported.push({ plugin, name, given, entry: isPath(name, directory) && !isAbsolute(name) ? entry : undefined });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw experiment.refusal(['plugins', index], error.message, error.location.hint);
    }
  }
  return imported;
}

/** Loads the plugins that an experiment needs, and checks every name, option and file in it. */
export async function openExperiment(
  experiment: Experiment,
  source: ExperimentSource,
  installed: readonly PluginSource[],
  files: DiskFiles,
): Promise<{ registry: Registry; plan: ExperimentPlan }> {
  const listed = await importListed(experiment, source, files);
  const mentioned = new Set<unknown>();
  for (const [, value] of descendants(experiment.data)) mentioned.add(value);
  try {
    return await withNeededPlugins(
      [...installed, ...listed.map(({ plugin }) => plugin)],
      (name) => mentioned.has(name),
      (registry) => {
        const plan = planExperiment(experiment, registry, files);
        return { registry, plan: { ...plan, plugins: listed.length > 0 ? listed : undefined } };
      },
    );
  } catch (error) {
    const index = error instanceof PluginError ? listed.findIndex(({ plugin }) => plugin === error.plugin) : -1;
    if (index < 0 || !(error instanceof InputError)) throw error;
    throw experiment.refusal(['plugins', index], error.message, error.location.hint);
  }
}
