import type { Component, Registry } from '@ergode/kernel';
import { experimentOptions } from '../experiment/plan';
import { isMap, type PlainMap } from '../experiment/tree';
import { type OptionSchema, optionSchema, type SlotRole } from './option-schema';

function withUse(form: OptionSchema, component: Component): OptionSchema {
  const branches = form.anyOf ?? form.oneOf;
  if (branches) return { anyOf: branches.map((branch) => withUse(branch, component)) };
  return {
    ...form,
    properties: { use: { const: component.name, description: component.summary }, ...form.properties },
    required: ['use', ...(form.required ?? [])],
  };
}

/** The JSON Schema (draft 7) of an experiment, in which each slot lists the components that fit it. */
export function experimentSchema(registry: Registry): PlainMap {
  const definitions: Record<string, unknown> = {};
  const define = (name: string, make: (pointer: string) => unknown): PlainMap => {
    const pointer = `#/definitions/${name}`;
    if (!(name in definitions)) {
      // Claimed first, since a component may hold a slot that it fits itself.
      definitions[name] = true;
      definitions[name] = make(pointer);
    }
    return { $ref: pointer };
  };

  const defineComponent = (component: Component): PlainMap =>
    define(`${component.kind}.${component.name}`, (pointer) =>
      expand({ ...withUse(optionSchema(component.options), component), description: component.summary }, pointer),
    );

  const defineSlot = ({ kind, capability }: SlotRole): PlainMap =>
    define(`slot.${kind}.${capability}`, () => {
      const fitting = registry.fitting(kind, { name: capability });
      const bareNames = fitting
        .filter(({ options }) => options.safeParse({}).success)
        .map(({ name, summary }) => ({ const: name, description: summary }));
      return fitting.length > 0 && { anyOf: [...bareNames, ...fitting.map(defineComponent)] };
    });

  /** Replaces slot marks, and points a component's own references at its place in the whole. */
  function expand(node: unknown, pointer: string): unknown {
    if (Array.isArray(node)) return node.map((item) => expand(item, pointer));
    if (!isMap(node)) return node;
    const expanded: Record<string, unknown> = {};
    for (const [key, value] of Object.entries(node)) {
      if (key === '$schema' && typeof value === 'string') continue;
      if (key === '$ref' && typeof value === 'string') expanded.$ref = value.replace('#', pointer);
      else if (key !== 'ergode') expanded[key] = expand(value, pointer);
    }
    const { ergode } = node as OptionSchema;
    return ergode?.role === 'slot' ? { ...expanded, allOf: [defineSlot(ergode)] } : expanded;
  }

  const { required, properties, ...rest } = expand(optionSchema(experimentOptions), '#') as OptionSchema;
  // A sweep may supply any part of the method, so with one the method's schema only offers completions.
  const root = {
    ...rest,
    properties: { ...properties, method: { anyOf: [properties?.method, true] } },
    if: { properties: { sweep: true }, required: ['sweep'] },
    else: { properties: { method: properties?.method }, required },
  };
  return { $schema: 'http://json-schema.org/draft-07/schema#', title: 'Ergode experiment', ...root, definitions };
}
