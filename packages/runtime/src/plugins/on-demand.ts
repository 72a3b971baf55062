import { type Adapter, type Capability, type Component, InputError, type Plugin, Registry } from '@ergode/kernel';

/** A plugin that is loaded only for an experiment that needs it. One that provides a service cannot be. */
export interface DeferredPlugin {
  /** The names of its components, by kind. */
  readonly offers: Readonly<Record<string, readonly string[]>>;
  /** The capabilities that its adapters start from. */
  readonly adapts?: readonly string[];
  load(): Promise<Plugin>;
}

export type PluginSource = Plugin | DeferredPlugin;

const isDeferred = (source: PluginSource): source is DeferredPlugin => 'load' in source;

const offered = ({ offers }: DeferredPlugin, kind: string, name: string): boolean =>
  Object.hasOwn(offers, kind) && offers[kind].includes(name);

export function loadAll(sources: readonly PluginSource[]): Promise<Plugin[]> {
  return Promise.all(sources.map((source) => (isDeferred(source) ? source.load() : source)));
}

/** Interrupts planning, so that plugins can be loaded. */
class Wanted extends Error {
  constructor(readonly plugins: readonly DeferredPlugin[]) {
    super('More plugins are needed.');
  }
}

/** Answers as the whole registry would, or throws `Wanted`. */
class PartialRegistry extends Registry {
  constructor(
    loaded: readonly Plugin[],
    private readonly pending: readonly DeferredPlugin[],
  ) {
    super(loaded);
    // Loading both sides of a repeated name brings it to light.
    this.require((plugin) => this.components().some(({ kind, name }) => offered(plugin, kind, name)));
  }

  override find(kind: string, name: string): Component | undefined {
    this.require((plugin) => offered(plugin, kind, name));
    return super.find(kind, name);
  }

  override route(component: Component, wanted: Pick<Capability, 'name'>): Adapter[] | undefined {
    const route = super.route(component, wanted);
    if (route?.length !== 0) this.require(({ adapts = [] }) => adapts.some((name) => super.route(component, { name })));
    return route;
  }

  override fitting(kind: string, wanted: Pick<Capability, 'name'>): Component[] {
    this.require(({ offers }) => Object.hasOwn(offers, kind));
    return super.fitting(kind, wanted);
  }

  private require(isNeeded: (plugin: DeferredPlugin) => boolean): void {
    const needed = this.pending.filter(isNeeded);
    if (needed.length > 0) throw new Wanted(needed);
  }
}

/**
 * Calls `plan` with as few plugins as give the same outcome as all would. It may be called several times.
 * `mentions` tells which names the experiment holds, which saves most of those calls.
 */
export async function withNeededPlugins<T>(
  sources: readonly PluginSource[],
  mentions: (name: string) => boolean,
  plan: (registry: Registry) => T,
): Promise<T> {
  const deferred = sources.filter(isDeferred);
  const chosen = new Set(deferred.filter(({ offers }) => Object.values(offers).flat().some(mentions)));
  for (;;) {
    const pending = deferred.filter((plugin) => !chosen.has(plugin));
    const loaded = await loadAll(sources.filter((source) => !isDeferred(source) || chosen.has(source)));
    try {
      return plan(new PartialRegistry(loaded, pending));
    } catch (error) {
      // A refusal suggests names, which may come from any plugin.
      const more = error instanceof Wanted ? error.plugins : error instanceof InputError ? pending : [];
      if (more.length === 0) throw error;
      for (const plugin of more) chosen.add(plugin);
    }
  }
}
