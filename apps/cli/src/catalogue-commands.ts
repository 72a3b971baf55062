import type { Component, Kind, Registry } from '@ergode/kernel';
import { alignColumns, indent, wrap } from '@ergode/report';
import {
  describeOptions,
  experimentSchema,
  findComponents,
  findKinds,
  type OptionDescription,
  wholeRegistry,
} from '@ergode/runtime';
import { builtInPlugins } from './plugins';

const TEXT_WIDTH = 74;

export interface CatalogueFlags {
  readonly plugin?: readonly string[];
}

function printBlocks(blocks: readonly string[][]): void {
  process.stdout.write(`${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`);
}

function kindLines(kind: Kind, registry: Registry): string[] {
  const rows = registry.components(kind.name).map(({ name, summary }) => [name, summary]);
  return [`${kind.name}: ${kind.summary}`, ...indent(rows.length > 0 ? alignColumns(rows) : ['(none installed)'], 2)];
}

function optionLines(option: OptionDescription): string[] {
  const fallback = typeof option.default === 'string' ? option.default : JSON.stringify(option.default);
  const need = fallback === undefined ? (option.required ? 'required' : 'optional') : `default ${fallback}`;
  const fits = option.fits ? `Components that fit: ${option.fits.join(', ') || 'none installed'}` : '';
  const details = [option.description ?? '', fits].flatMap((text) => wrap(text, TEXT_WIDTH));
  return [`${option.name} (${need}): ${option.type}`, ...indent(details, 4)];
}

function componentLines(component: Component, registry: Registry): string[] {
  const options = describeOptions(component, registry).flatMap(optionLines);
  const heading = `${component.kind}/${component.name}: ${component.summary}`;
  return [heading, '', ...indent(options.length > 0 ? options : ['It has no options.'], 2)];
}

export async function listCommand(kind: string | undefined, { plugin }: CatalogueFlags): Promise<void> {
  const registry = await wholeRegistry(builtInPlugins, plugin);
  const kinds = findKinds(registry, kind).filter(({ name }) => kind || registry.components(name).length > 0);
  printBlocks(kinds.map((each) => kindLines(each, registry)));
}

export async function describeCommand(name: string, { plugin }: CatalogueFlags): Promise<void> {
  const registry = await wholeRegistry(builtInPlugins, plugin);
  printBlocks(findComponents(registry, name).map((each) => componentLines(each, registry)));
}

export async function schemaCommand({ plugin }: CatalogueFlags): Promise<void> {
  const registry = await wholeRegistry(builtInPlugins, plugin);
  process.stdout.write(`${JSON.stringify(experimentSchema(registry), null, 2)}\n`);
}
