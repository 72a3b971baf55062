import { Container } from 'inversify';
import { checkKernel, checkOffer, type Offer, PluginError } from './admission';
import type { Adapter, Capability } from './capability';
import type { Component, Kind } from './component';
import { compressorKind } from './contracts/compressor';
import { estimatorKind } from './contracts/estimator';
import { methodKind } from './contracts/method';
import { operatorKind } from './contracts/operator';
import { samplerKind } from './contracts/sampler';
import { targetKind } from './contracts/target';
import { trialKind } from './contracts/trial';
import { InputError } from './errors';
import { BINDINGS, definePlugin, type Plugin } from './plugin';
import type { Service, ServiceProvider } from './services';

const kernel = definePlugin({
  name: 'kernel',
  kinds: [methodKind, operatorKind, compressorKind, samplerKind, estimatorKind, targetKind, trialKind],
});

export type ServiceLocator = <T>(service: Service<T>) => T;

/** Everything that a set of plugins offers. */
export class Registry {
  private readonly container = new Container();

  constructor(plugins: readonly Plugin[]) {
    const owners = new Map<string, Plugin>();
    for (const plugin of new Set([kernel, ...plugins])) {
      const { kinds, components } = this.admit(plugin);
      const names = [
        ...kinds.map(({ name }) => `kind "${name}"`),
        ...components.map(({ kind, name }) => `${kind} "${name}"`),
      ];
      for (const name of names) {
        const owner = owners.get(name);
        if (owner) throw new PluginError(plugin, `repeats the ${name} of the plugin "${owner.name}"`, 'Rename it.');
        owners.set(name, plugin);
      }
    }
    const stray = this.components().find(({ kind }) => !owners.has(`kind "${kind}"`));
    if (!stray) return;
    const fault = `has a component "${stray.name}" of the unknown kind "${stray.kind}"`;
    throw new PluginError(owners.get(`${stray.kind} "${stray.name}"`) as Plugin, fault, 'List the kind in "kinds".');
  }

  kinds(): Kind[] {
    return this.all<Kind>(BINDINGS.kinds);
  }

  components(kind?: string): Component[] {
    return this.all<Component>(BINDINGS.components).filter((each) => kind === undefined || each.kind === kind);
  }

  find(kind: string, name: string): Component | undefined {
    return this.components(kind).find((each) => each.name === name);
  }

  /** The shortest chain of adapters that gives a component a capability: empty if it has it, undefined if none does. */
  route(component: Component, wanted: Pick<Capability, 'name'>): Adapter[] | undefined {
    const adapters = this.all<Adapter>(BINDINGS.adapters);
    const routes = new Map<string, Adapter[]>(component.provides.map(({ name }) => [name, []]));
    // A Map's iterator visits what is added on the way, which makes this a breadth-first search.
    for (const [name, route] of routes) {
      if (name === wanted.name) return route;
      for (const adapter of adapters) {
        if (adapter.from.name === name && !routes.has(adapter.to.name))
          routes.set(adapter.to.name, [...route, adapter]);
      }
    }
    return undefined;
  }

  /** The components that fit a slot. */
  fitting(kind: string, wanted: Pick<Capability, 'name'>): Component[] {
    return this.components(kind).filter((component) => this.route(component, wanted) !== undefined);
  }

  /** Opens a child container for one run. A later provider of a service replaces an earlier one. */
  openScope(runServices: readonly ServiceProvider[]): ServiceLocator {
    const scope = new Container({ parent: this.container });
    const get: ServiceLocator = <T>(service: Service<T>): T => {
      if (!scope.isBound(service.name)) throw new InputError(`No plugin provides the service "${service.name}".`);
      return scope.get<T>(service.name);
    };
    const providers = [...this.all<ServiceProvider>(BINDINGS.services), ...runServices];
    for (const [name, provider] of new Map(providers.map((each) => [each.service.name, each]))) {
      scope
        .bind(name)
        .toDynamicValue(() => provider.create(get))
        .inSingletonScope();
    }
    return get;
  }

  /** Loads a plugin, and gives what it added. */
  private admit(plugin: Plugin): Offer {
    checkKernel(plugin);
    const known = Object.values(BINDINGS).map((binding) => this.all(binding).length);
    try {
      this.container.load(plugin.module);
    } catch (error) {
      throw new PluginError(plugin, `failed to load: ${(error as Error).message}`);
    }
    const lists = Object.entries(BINDINGS).map(([list, binding], i) => [list, this.all(binding).slice(known[i])]);
    const offer = Object.fromEntries(lists) as Offer;
    checkOffer(plugin, offer);
    return offer;
  }

  private all<T>(identifier: symbol): T[] {
    return this.container.isBound(identifier) ? this.container.getAll<T>(identifier) : [];
  }
}
