import { realpathSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { formsOf, type OptionSchema, optionSchema, schemaAt } from '../catalogue/option-schema';
import type { ExperimentPlan, Plan } from './plan';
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

/** In an identity, the one key of the map that stands for a file. */
export const FILE_HASH = '$sha256';

function resolvedSpec(plan: Plan, writeFile: (file: Plan['files'][number]) => unknown): PlainMap {
  const filled = withDefaults(plan.written, optionSchema(plan.component.options));
  // zod does not check a default, so one may be a value that an experiment cannot write.
  let options = plan.component.options.safeParse(filled).success ? filled : plan.written;
  const replace = (path: Path, value: unknown): void => {
    if (valueAt(options, path) !== undefined) options = withValue(options, path, value);
  };
  for (const { writtenAt, plan: child } of plan.slots) replace(writtenAt, resolvedSpec(child, writeFile));
  for (const file of plan.files) replace(file.writtenAt, writeFile(file));
  return { use: plan.component.name, ...(options as PlainMap) };
}

/** The experiment with its seed and defaults written out, and its paths relative to the real path `folder`. */
export function resolvedExperiment({ seed, plugins, method, stop }: ExperimentPlan, folder: string): string {
  const pathTo = (file: string): string => relative(folder, realpathSync.native(file)).replaceAll(sep, '/');
  return yamlOf({
    seed,
    plugins: plugins?.map(({ name, entry }) => (entry ? pathTo(entry).replace(/^(?!\.\.\/)/, './') : name)),
    method: resolvedSpec(method, ({ file, given }) => (isAbsolute(given) ? given : pathTo(file.path))),
    stop,
  });
}

export function yamlOf(experiment: unknown): string {
  const document = new Document(experiment, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_key, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ flowCollectionPadding: false, lineWidth: 120 });
}

/** What decides a run's steps, as JSON holds it. A file counts by its contents, so it may move. */
export function identityOf(
  { seed, plugins, method }: ExperimentPlan,
  hashes: Readonly<Record<string, string>>,
): PlainMap {
  const hashOf = ({ given }: { given: string }): PlainMap => ({ [FILE_HASH]: hashes[given] });
  return asJson({ seed, plugins: plugins?.map(hashOf), method: resolvedSpec(method, hashOf) });
}

/** As JSON holds it, with `Infinity` and `NaN` as text. */
export function asJson(map: PlainMap): PlainMap {
  const infinities = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isFinite(value) ? `${value}` : value;
  return JSON.parse(JSON.stringify(map, infinities)) as PlainMap;
}
