import { decodeText } from '@ergode/formats';
import { InputError } from '@ergode/kernel';
import { applyOverride, parseOverride } from './overrides';
import type { ExperimentSource } from './source';
import { type ParsedText, parseText } from './syntax';
import { type Path, startsWith, valueAt } from './tree';

/** An experiment's values with the overrides applied, and where each came from. */
export interface Experiment {
  readonly data: unknown;
  /** Whether the map at `path` exists only because an override reaches through it. */
  isImplied(path: Path): boolean;
  /** A refusal that names the line or the flag that gave the value at `path`. */
  refusal(path: Path, cause: string, hint?: string, textLine?: number): InputError;
}

/** Text from a web page has no-break spaces, which YAML reads as letters. Those between words are left alone. */
function withPlainSpaces(text: string): string {
  if (!text.includes('\u00a0')) return text;
  return text.replace(/(?<=^|[:,{[-])[ \u00a0]+|[ \u00a0]+(?=$|[#}\]])/gm, (spaces) => ' '.repeat(spaces.length));
}

function parseSource({ name, contents }: ExperimentSource): ParsedText {
  if (!(contents instanceof Uint8Array)) return { data: contents, lineOf: () => undefined };
  const parsed = parseText(withPlainSpaces(decodeText({ path: name, bytes: () => contents })), name);
  if (parsed.data === null) {
    throw new InputError('The experiment is empty.', {
      file: name,
      hint: 'It needs a "method". `ergode list method` shows the choices.',
    });
  }
  return parsed;
}

export function readExperiment(source: ExperimentSource): Experiment {
  const parsed = parseSource(source);
  const overrides = source.set.map(parseOverride);
  const implied: Path[] = [];
  let data = parsed.data;
  for (const override of overrides) {
    for (let depth = 1; depth < override.path.length; depth++) {
      const parent = override.path.slice(0, depth);
      if (valueAt(data, parent) === undefined) implied.push(parent);
    }
    data = applyOverride(data, override);
  }
  const isImplied = (path: Path): boolean =>
    implied.some((each) => each.length === path.length && startsWith(each, path));

  const flagOf = (path: Path): string | undefined => {
    const direct = overrides.findLast((override) => startsWith(path, override.path));
    const root = implied.findLast((each) => startsWith(path, each));
    return (direct ?? overrides.findLast((override) => root && startsWith(override.path, root)))?.flag;
  };
  return {
    data,
    isImplied,
    refusal(path, cause, hint, textLine) {
      const flag = flagOf(path);
      const place = flag ? { file: flag } : { file: source.name, line: parsed.lineOf(path, textLine) };
      return new InputError(cause, { ...place, option: path.join('.') || undefined, hint });
    },
  };
}
