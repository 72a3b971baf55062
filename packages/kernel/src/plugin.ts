import 'reflect-metadata';
import { ContainerModule } from 'inversify';
import type { Adapter } from './capability';
import type { Component, Kind } from './component';
import type { ServiceProvider } from './services';

/** The version of the contracts. It changes only if a plugin written for the one before would no longer work. */
export const KERNEL_VERSION = 1;

export interface PluginContents {
  readonly name: string;
  /** The `KERNEL_VERSION` that it needs. The default is that of the Ergode which it imports. */
  readonly kernel?: number;
  readonly kinds?: readonly Kind[];
  readonly components?: readonly Component[];
  readonly adapters?: readonly Adapter[];
  readonly services?: readonly ServiceProvider[];
}

export interface Plugin {
  readonly name: string;
  readonly kernel: number;
  readonly module: ContainerModule;
}

/** The identifiers under which a plugin binds its contents, many to each. */
export const BINDINGS = {
  kinds: Symbol.for('ergode.kind'),
  components: Symbol.for('ergode.component'),
  adapters: Symbol.for('ergode.adapter'),
  services: Symbol.for('ergode.service'),
} as const;

/** Wraps plain definitions in an inversify module, so that a plugin needs no decorators. */
export function definePlugin(contents: PluginContents): Plugin {
  const module = new ContainerModule(({ bind }) => {
    for (const list of ['kinds', 'components', 'adapters', 'services'] as const) {
      for (const item of contents[list] ?? []) bind(BINDINGS[list]).toConstantValue(item);
    }
  });
  return { name: contents.name, kernel: contents.kernel ?? KERNEL_VERSION, module };
}

/** Takes what `definePlugin` gives, or what it would be given. */
export function asPlugin(value: unknown): Plugin | undefined {
  if (typeof value !== 'object' || value === null || typeof (value as Plugin).name !== 'string') return undefined;
  if ('module' in value) return value as Plugin;
  const lists = ['kinds', 'components', 'adapters', 'services'];
  return lists.some((list) => list in value) ? definePlugin(value as PluginContents) : undefined;
}
