import 'reflect-metadata';
import { ContainerModule } from 'inversify';
import type { Adapter } from './capability';
import type { Component, Kind } from './component';
import type { ServiceProvider } from './services';

export interface PluginContents {
  readonly name: string;
  readonly kinds?: readonly Kind[];
  readonly components?: readonly Component[];
  readonly adapters?: readonly Adapter[];
  readonly services?: readonly ServiceProvider[];
}

export interface Plugin {
  readonly name: string;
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
  return { name: contents.name, module };
}
