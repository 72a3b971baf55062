import * as fs from 'node:fs';
import { join } from 'node:path';
import { InputError, nearestName } from '@ergode/kernel';
import { alignColumns, indent } from '@ergode/report';
import { experimentSchema, wholeRegistry } from '@ergode/runtime';
import { writeNewFiles } from './new-files';
import { builtInPlugins } from './plugins';

const DEFAULT_EXAMPLE = 'neon';
const SCHEMA = 'ergode.schema.json';

/** Each example's name, and the first sentence of its opening comment. */
function examplesIn(folder: string): string[][] {
  const files = fs.readdirSync(folder).filter((file) => file.endsWith('.yaml'));
  return files.map((file) => {
    const comment = /^(#.*\n)*/.exec(fs.readFileSync(join(folder, file), 'utf8'))?.[0] ?? '';
    const [sentence] = comment
      .replace(/^# ?/gm, '')
      .replaceAll('\n', ' ')
      .split(/(?<=[a-z)]{2})[.:] /);
    return [file.replace(/\.yaml$/, ''), sentence];
  });
}

/** Copies an example and its data here, with the schema that lets an editor complete its options. */
export async function initCommand(packageRoot: string, given?: string): Promise<void> {
  const folder = join(packageRoot, 'apps/examples');
  const examples = examplesIn(folder);
  const names = examples.map(([each]) => each);
  const name = given?.replace(/\.yaml$/, '') ?? DEFAULT_EXAMPLE;
  if (!names.includes(name)) {
    const nearest = nearestName(name, names);
    const hint = `${nearest ? `Did you mean "${nearest}"? ` : ''}The examples are: ${names.join(', ')}.`;
    throw new InputError(`There is no example "${name}".`, { hint });
  }

  const text = fs.readFileSync(join(folder, `${name}.yaml`), 'utf8');
  const files = new Map<string, string | Buffer>([
    [`${name}.yaml`, `# yaml-language-server: $schema=./${SCHEMA}\n${text}`],
  ]);
  for (const [path] of text.matchAll(/\bdata\/[\w.-]*\w/g)) files.set(path, fs.readFileSync(join(folder, path)));
  // One that is already here may have been made with plugins.
  if (!fs.existsSync(SCHEMA))
    files.set(SCHEMA, `${JSON.stringify(experimentSchema(await wholeRegistry(builtInPlugins)))}\n`);
  writeNewFiles('.', files);

  const lines = [`Wrote ${[...files.keys()].join(', ')}. Run it with:`, `  ergode run ${name}.yaml`];
  if (given === undefined) lines.push('', '`ergode init NAME` copies another:', ...indent(alignColumns(examples), 2));
  process.stdout.write(`${lines.join('\n')}\n`);
}
