import { realpathSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { formsOf, type OptionSchema, optionSchema, schemaAt } from '../catalogue/option-schema';
import type { Plan } from './plan';
import { isMap, type Path, type PlainMap, valueAt, withValue } from './tree';

function withDefaults(value: unknown, schema: OptionSchema): unknown {
  if (Array.isArray(value)) {
    return value.map((item, index) =>
      typeof item === 'object' ? withDefaults(item, schemaAt(schema, [index])) : item,
    );
  }
  if (!isMap(value)) return value;
  const forms = formsOf(schema).filter(
    ({ properties }) => properties && Object.keys(value).every((key) => key in properties),
  );
  if (forms.length !== 1) return value;
  const entries = Object.entries(forms[0].properties ?? {}).map(([key, option]) => [
    key,
    withDefaults(value[key] === undefined ? option.default : value[key], option),
  ]);
  return Object.fromEntries(entries.filter(([, each]) => each !== undefined));
}

function resolvedSpec(plan: Plan, folder: string): PlainMap {
  const filled = withDefaults(plan.written, optionSchema(plan.component.options));
  // zod does not check a default, so one may be a value that an experiment cannot write.
  let options = plan.component.options.safeParse(filled).success ? filled : plan.written;
  const replace = (path: Path, value: unknown): void => {
    if (valueAt(options, path) !== undefined) options = withValue(options, path, value);
  };
  for (const { writtenAt, plan: child } of plan.slots) replace(writtenAt, resolvedSpec(child, folder));
  for (const { writtenAt, file, given } of plan.files) {
    if (!isAbsolute(given)) replace(writtenAt, relative(folder, realpathSync.native(file.path)).replaceAll(sep, '/'));
  }
  return { use: plan.component.name, ...(options as PlainMap) };
}

/** The experiment with its seed and defaults written out, and its paths relative to the real path `folder`. */
export function resolvedExperiment(method: Plan, seed: number, folder: string): string {
  const document = new Document({ seed, method: resolvedSpec(method, folder) }, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_key, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ flowCollectionPadding: false, lineWidth: 120 });
}
