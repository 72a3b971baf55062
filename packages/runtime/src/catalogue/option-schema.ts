import type { OptionRole } from '@ergode/kernel';
import { z } from 'zod';
import type { Path } from '../experiment/tree';
import { oneOf, withArticle } from '../wording';

/** The parts of JSON Schema (draft 7) that describe options as an experiment writes them. */
export interface OptionSchema {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly default?: unknown;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly OptionSchema[];
  readonly oneOf?: readonly OptionSchema[];
  readonly properties?: Readonly<Record<string, OptionSchema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: OptionSchema | boolean;
  readonly items?: OptionSchema | OptionSchema[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
  readonly ergode?: OptionRole;
}

export type SlotRole = Extract<OptionRole, { role: 'slot' }>;

export function optionSchema(options: z.ZodType): OptionSchema {
  return z.toJSONSchema(options, { io: 'input', unrepresentable: 'any', target: 'draft-7' }) as OptionSchema;
}

/** The forms that a value may take, with unions flattened. */
export function formsOf(schema: OptionSchema): OptionSchema[] {
  return (schema.anyOf ?? schema.oneOf)?.flatMap(formsOf) ?? [schema];
}

function childOf(form: OptionSchema, key: string | number): OptionSchema | undefined {
  if (form.items) return Array.isArray(form.items) ? form.items[Number(key)] : form.items;
  if (form.properties && Object.hasOwn(form.properties, key)) return form.properties[key];
  return typeof form.additionalProperties === 'object' ? form.additionalProperties : undefined;
}

/** What may stand at `path`, over every branch of the unions on the way. */
export function schemaAt(schema: OptionSchema, [key, ...rest]: Path): OptionSchema {
  if (key === undefined) return schema;
  const children = formsOf(schema).flatMap((form) => childOf(form, key) ?? []);
  return schemaAt(children.length === 1 ? children[0] : { anyOf: children }, rest);
}

export function keysOf(schema: OptionSchema): string[] {
  return [...new Set(formsOf(schema).flatMap((form) => Object.keys(form.properties ?? {})))];
}

export function slotsOf(schema: OptionSchema): SlotRole[] {
  return formsOf(schema).flatMap(({ ergode }) => (ergode?.role === 'slot' ? [ergode] : []));
}

/** The fixed words that a value may be. */
export function wordsOf(schema: OptionSchema): string[] {
  return formsOf(schema)
    .flatMap((form) => form.enum ?? [form.const])
    .filter((word) => typeof word === 'string');
}

function boundsInWords(form: OptionSchema): string {
  const bounds = { '>': form.exclusiveMinimum, '>=': form.minimum, '<': form.exclusiveMaximum, '<=': form.maximum };
  return Object.entries(bounds)
    .filter(([, bound]) => bound !== undefined && Math.abs(bound) !== Number.MAX_SAFE_INTEGER)
    .map(([relation, bound]) => ` ${relation} ${bound}`)
    .join(' and');
}

function formInWords(form: OptionSchema): string[] {
  if (form.ergode) return [form.ergode.role === 'file' ? 'a file path' : `${withArticle(form.ergode.kind)} component`];
  if (form.enum || 'const' in form) return (form.enum ?? [form.const]).map((value) => JSON.stringify(value));
  const keys = keysOf(form);
  const words: Record<string, string> = {
    integer: `an integer${boundsInWords(form)}`,
    number: `a number${boundsInWords(form)}`,
    string: 'text',
    boolean: 'true or false',
    array: listInWords(form.items),
    object: keys.length > 0 ? `{ ${keys.join(', ')} }` : 'a map',
  };
  return [form.type ?? 'any value'].flat().map((type) => words[type] ?? type);
}

function listInWords(items: OptionSchema['items']): string {
  if (Array.isArray(items)) return `[${items.map(typeInWords).join(', ')}]`;
  const type = String(items?.type);
  if (type === 'array') return 'a list of lists';
  return type === 'number' || type === 'integer' ? `a list of ${type}s` : 'a list';
}

/** Such as "an integer > 0". */
export function typeInWords(schema: OptionSchema): string {
  return oneOf(formsOf(schema).flatMap(formInWords));
}
