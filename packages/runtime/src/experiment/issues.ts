import { nearestName } from '@ergode/kernel';
import type { z } from 'zod';
import { keysOf, type OptionSchema, schemaAt, slotsOf, typeInWords, wordsOf } from '../catalogue/option-schema';
import { suggestion } from '../wording';
import { isMap, type Path, valueAt } from './tree';

type Issue = z.core.$ZodIssue;

/** What was being checked. Paths are relative to `value`. */
export interface Subject {
  /** Such as `the method "fri"`. */
  readonly name: string;
  readonly schema: OptionSchema;
  readonly value: unknown;
  /** A sentence with the components that fit the slots of a schema, if it has any. */
  choices(schema: OptionSchema): string | undefined;
  /** The components that fit the slots of a schema and have these options. */
  taking(schema: OptionSchema, keys: readonly string[]): readonly unknown[];
}

export interface Fault {
  readonly path: Path;
  readonly cause: string;
  readonly hint?: string;
  /** The fault is in the last key of the path, and not in its value. */
  readonly unknown?: boolean;
}

/** How near a value came to one branch of a union. A branch of another type or with other keys scores 0. */
function nearness(issues: readonly Issue[], value: unknown): number {
  const atRoot = issues.filter(({ path }) => path.length === 0);
  for (const issue of atRoot) {
    if (issue.code === 'invalid_union') return Math.max(0, ...issue.errors.map((branch) => nearness(branch, value)));
    if (issue.code === 'invalid_type' || issue.code === 'invalid_value') return 0;
    if (issue.code === 'custom' && issue.message.includes('use: NAME')) return 0;
  }
  const unknown = atRoot.flatMap((issue) => (issue.code === 'unrecognized_keys' ? issue.keys : []));
  const matched = isMap(value) ? Object.keys(value).length - unknown.length : 1;
  return matched > 0 ? matched + 1 / (1 + issues.length) : 0;
}

function valueInWords(value: unknown): string {
  if (value === null) return 'no value';
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'object') return 'a map';
  if (typeof value !== 'string') return String(value);
  return `the text ${JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value)}`;
}

function unknownKey(key: string, parent: Path, subject: Subject): Fault {
  const schema = schemaAt(subject.schema, parent);
  const known = [...keysOf(schema), ...(slotsOf(schema).length > 0 ? ['use'] : [])];
  const fault = { path: [...parent, key], cause: `Unknown option "${key}" of ${subject.name}.`, unknown: true };
  if (/\S:\S/.test(key)) return { ...fault, hint: 'Put a space after the colon.' };
  if (/^\d+$/.test(key)) return { ...fault, hint: 'Write numbers without commas, as in 10000 or 0.5.' };
  return { ...fault, hint: suggestion(key, known, 'options') };
}

function wrongValue(path: Path, subject: Subject): Fault {
  const schema = schemaAt(subject.schema, path);
  const value = valueAt(subject.value, path);
  const expected = typeInWords(schema);
  const choices = subject.choices(schema);
  if (isMap(value) && (choices || keysOf(schema).length > 0)) {
    const misspelt = Object.keys(value).find(
      (key) => !keysOf(schema).includes(key) && nearestName(key, keysOf(schema)),
    );
    if (misspelt && subject.taking(schema, [misspelt]).length === 0) return unknownKey(misspelt, path, subject);
    if (choices) return { path, cause: `Expected ${expected}, but this map has no "use: NAME".`, hint: choices };
  }
  const cause = `Expected ${expected}, but found ${valueInWords(value)}.`;
  if (typeof value === 'string') {
    const word = nearestName(value, wordsOf(schema));
    if (word) return { path, cause, hint: `Did you mean "${word}"?` };
    if (/number|integer/.test(expected) && /^\W*\d/.test(value)) {
      return { path, cause, hint: 'Write a number without quotes or separators, as in 10000, 1e4 or 0.5.' };
    }
  }
  const about = schema.description && `About this option: ${schema.description}`;
  return { path, cause, hint: choices ?? about ?? `Give ${expected}.` };
}

/** Puts the most telling of zod's issues in words. A misspelt key comes first, since it explains a missing one. */
export function explainIssues(issues: readonly Issue[], subject: Subject, base: Path = []): Fault {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...base, ...(issue.path as Path)];
  const value = valueAt(subject.value, path);
  const schema = schemaAt(subject.schema, path);
  const isSlot = slotsOf(schema).length > 0 && issue.message.includes('use: NAME');

  if (issue.code === 'unrecognized_keys') return unknownKey(issue.keys[0], path, subject);
  if (issue.code === 'custom' && !isSlot) return { path, cause: issue.message };
  if (value === undefined) {
    const about = schema.description ? ` (${schema.description.replace(/\.$/, '')})` : '';
    return {
      path,
      cause: `The option "${path.at(-1)}" of ${subject.name} is required.`,
      hint: `Give ${typeInWords(schema)}${about}. ${subject.choices(schema) ?? ''}`.trim(),
    };
  }
  if (issue.code === 'invalid_union') {
    const [nearest] = issue.errors.toSorted((a, b) => nearness(b, value) - nearness(a, value));
    if (nearest && nearness(nearest, value) > 0) return explainIssues(nearest, subject, path);
  }
  const failsCheck = !['invalid_type', 'invalid_value', 'invalid_union', 'custom'].includes(issue.code);
  const isBound = (issue.code === 'too_small' || issue.code === 'too_big') && issue.origin === 'number';
  if (failsCheck && !isBound) return { path, cause: `${issue.message}.`, hint: `Give ${typeInWords(schema)}.` };
  return wrongValue(path, subject);
}
