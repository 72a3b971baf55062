// Plain JavaScript has no compiler to catch a malformed plugin, so the registry checks what it is given.
import type { Adapter } from './capability';
import type { Component, Kind } from './component';
import { InputError } from './errors';
import { KERNEL_VERSION, type Plugin } from './plugin';
import type { ServiceProvider } from './services';

/** What one plugin has bound. */
export interface Offer {
  readonly kinds: readonly Partial<Kind>[];
  readonly components: readonly Partial<Component>[];
  readonly adapters: readonly Partial<Adapter>[];
  readonly services: readonly Partial<ServiceProvider>[];
}

/** A refusal that says which plugin is at fault. */
export class PluginError extends InputError {
  constructor(
    readonly plugin: Plugin,
    fault: string,
    hint?: string,
  ) {
    super(`The plugin "${plugin.name}" ${fault}.`, { hint });
  }
}

const NAME = /^[A-Za-z0-9][\w.-]*$/;

const isName = (name: unknown): boolean => typeof name === 'string' && NAME.test(name);

export function checkKernel(plugin: Plugin): void {
  if (plugin.kernel === KERNEL_VERSION) return;
  const fault = `needs version ${plugin.kernel} of the kernel, and this Ergode has version ${KERNEL_VERSION}`;
  throw new PluginError(plugin, fault, `Update ${plugin.kernel > KERNEL_VERSION ? 'Ergode' : 'the plugin'}.`);
}

function faultOf(component: Partial<Component> | undefined): string | undefined {
  if (!isName(component?.name)) return `whose name, ${JSON.stringify(component?.name)}, is not like "my-name"`;
  const { name, kind, summary, options, provides, create } = component as Partial<Component>;
  const missing = [
    !isName(kind) && 'a kind',
    typeof summary !== 'string' && 'a "summary"',
    typeof options?.safeParse !== 'function' && 'a zod schema in "options"',
    !(Array.isArray(provides) && provides.every((each) => isName(each?.name))) &&
      'a list of capabilities in "provides"',
    typeof create !== 'function' && 'a function "create"',
  ].find(Boolean);
  return missing ? `"${name}" without ${missing}` : undefined;
}

export function checkOffer(plugin: Plugin, { kinds, components, adapters, services }: Offer): void {
  const fault = components.map(faultOf).find(Boolean);
  if (fault) throw new PluginError(plugin, `has a component ${fault}`, 'Make it with a function such as defineMethod.');
  if (!kinds.every((kind) => isName(kind?.name))) throw new PluginError(plugin, 'has a kind without a name');
  if (!adapters.every((each) => each?.from?.name && each.to?.name && typeof each.adapt === 'function')) {
    throw new PluginError(plugin, 'has an adapter that lacks "from", "to" or "adapt"');
  }
  if (!services.every((each) => each?.service?.name && typeof each.create === 'function')) {
    throw new PluginError(plugin, 'has a service that lacks "service" or "create"');
  }
}
