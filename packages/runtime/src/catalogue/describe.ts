import { type Component, InputError, type Kind, type Registry } from '@ergode/kernel';
import { suggestion } from '../wording';
import { formsOf, type OptionSchema, optionSchema, slotsOf, typeInWords } from './option-schema';

export interface OptionDescription {
  /** Dotted, for an option inside a map. */
  readonly name: string;
  readonly type: string;
  readonly required: boolean;
  readonly default?: unknown;
  readonly description?: string;
  /** For a slot, the components that fit it. */
  readonly fits?: readonly string[];
}

/** Every kind, or the one that is named, in the singular or the plural. */
export function findKinds(registry: Registry, name?: string): Kind[] {
  const kinds = registry.kinds();
  if (name === undefined) return kinds;
  const found = kinds.filter((kind) => name === kind.name || name === `${kind.name}s`);
  if (found.length > 0) return found;
  const names = kinds.map((kind) => kind.name);
  throw new InputError(`Unknown kind "${name}".`, { hint: suggestion(name, names, 'kinds') });
}

/** The components called `NAME`, of any kind, or the one called `KIND/NAME`. */
export function findComponents(registry: Registry, query: string): Component[] {
  const [, kindName, name] = /^(?:([^/]*)\/)?(.*)$/s.exec(query) as RegExpExecArray;
  const kind = kindName === undefined ? undefined : findKinds(registry, kindName)[0].name;
  const candidates = registry.components(kind);
  const found = candidates.filter((component) => component.name === name);
  if (found.length > 0) return found;
  const names = [...new Set(candidates.map((component) => component.name))];
  throw new InputError(`Unknown ${kind ?? 'component'} "${name}".`, {
    hint: suggestion(name, names, `${kind ?? 'component'}s`),
  });
}

function describeProperties(schema: OptionSchema, registry: Registry, prefix: string): OptionDescription[] {
  return Object.entries(schema.properties ?? {}).flatMap(([key, option]) => {
    const slots = [option, ...formsOf(option).flatMap((form) => form.items ?? [])].flatMap(slotsOf);
    const fitting = slots.flatMap(({ kind, capability }) => registry.fitting(kind, { name: capability }));
    const description: OptionDescription = {
      name: prefix + key,
      type: typeInWords(option),
      required: schema.required?.includes(key) ?? false,
      default: option.default,
      description: option.description,
      fits: slots.length > 0 ? fitting.map(({ name }) => name) : undefined,
    };
    return [description, ...describeProperties(option, registry, `${prefix}${key}.`)];
  });
}

export function describeOptions(component: Component, registry: Registry): OptionDescription[] {
  return formsOf(optionSchema(component.options)).flatMap((form) => describeProperties(form, registry, ''));
}
