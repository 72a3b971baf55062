import { decodeText } from '@ergode/formats';
import { InputError, type InputLocation } from '@ergode/kernel';
import { applyOverride, NoSuchPath, type Override, parseOverride } from './overrides';
import type { ExperimentSource, PointSource, SweptValue } from './source';
import { type ParsedText, parseText } from './syntax';
import { barePart, pathInSweep, withFullSweep } from './sweep-form';
import { type Path, startsWith, valueAt } from './tree';

/** An experiment's values with the overrides applied, and where each came from. */
export interface Experiment {
  readonly data: unknown;
  readonly point?: PointSource;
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

/** Every point of a sweep reads the same text, which may list thousands of them. */
let latest: { readonly text: string; readonly parsed: ParsedText } | undefined;

function parseSource({ name, contents }: ExperimentSource): ParsedText {
  if (!(contents instanceof Uint8Array)) return { data: contents, lineOf: () => undefined };
  const text = decodeText({ path: name, bytes: () => contents });
  if (latest?.text !== text) latest = { text, parsed: parseText(withPlainSpaces(text), name) };
  const { parsed } = latest;
  if (parsed.data === null) {
    throw new InputError('The experiment is empty.', {
      file: name,
      hint: 'It needs a "method". `ergode list method` shows the choices.',
    });
  }
  return parsed;
}

/** An override from a flag, or from the sweep. */
type Change = Override & { readonly swept?: SweptValue };

/** Whether `path` leads into one of a point's values. Such an override applies after them. */
export function reachesInto(path: Path, values: readonly SweptValue[]): boolean {
  return values.some((swept) => path.length > swept.path.length && startsWith(path, swept.path));
}

/** The flags in order, and for a point its values, each after those that hold it. */
function changesOf({ set, point }: ExperimentSource): Change[] {
  const overrides = set.map(parseOverride);
  if (!point) return overrides;
  const inner = overrides.filter(({ path }) => reachesInto(path, point.values));
  const values = point.values.map((swept) => ({ flag: 'sweep', path: swept.path, value: swept.value, swept }));
  return [
    ...overrides.filter((override) => !inner.includes(override)),
    { flag: 'sweep', path: ['sweep'], value: null },
    ...[...inner, ...values].sort((a, b) => depthOf(a, point) - depthOf(b, point)),
  ];
}

/** Ranks a flag just after the deepest swept value that it reaches into. */
function depthOf({ path, swept }: Change, { values }: PointSource): number {
  if (swept) return path.length;
  return 0.5 + Math.max(...values.filter((each) => reachesInto(path, [each])).map((each) => each.path.length));
}

export function readExperiment(source: ExperimentSource): Experiment {
  const parsed = parseSource(source);
  const applied: Change[] = [];
  const implied: Path[] = [];

  const changeAt = (path: Path): Change | undefined => {
    // The removal of a point's sweep gave none of its values.
    const changes = applied.filter((change) => change.swept || change.flag !== 'sweep');
    const direct = changes.findLast((change) => startsWith(path, change.path));
    const root = implied.findLast((each) => startsWith(path, each));
    return direct ?? changes.findLast((change) => root && startsWith(change.path, root));
  };
  const placeOf = (path: Path, textLine?: number): InputLocation => {
    const change = changeAt(path);
    if (change?.swept) return placeOf([...change.swept.valueAt, ...path.slice(change.path.length)], textLine);
    if (change) return { file: change.flag };
    const written = path[0] === 'sweep' && path[1] === barePart(parsed.data) ? path.toSpliced(1, 1) : path;
    return { file: source.name, line: parsed.lineOf(written, textLine) };
  };

  let data = withFullSweep(parsed.data);
  for (const given of changesOf(source)) {
    const change = { ...given, path: pathInSweep(data, given.path) };
    for (let depth = 1; depth < change.path.length; depth++) {
      const parent = change.path.slice(0, depth);
      if (valueAt(data, parent) === undefined) implied.push(parent);
    }
    try {
      data = withOverride(data, given);
    } catch (error) {
      if (!(error instanceof NoSuchPath) || !change.swept) throw error;
      throw new NoSuchPath(error.message, { ...error.location, ...placeOf(change.swept.keyAt) });
    }
    applied.push(change);
  }
  return {
    data,
    point: source.point,
    isImplied: (path) => implied.some((each) => each.length === path.length && startsWith(each, path)),
    refusal: (path, cause, hint, textLine) =>
      new InputError(cause, { ...placeOf(path, textLine), option: path.join('.') || undefined, hint }),
  };
}

/** Applies a flag to an experiment whose sweep, if it has one, is in the full form and stays so. */
export function withOverride(data: unknown, override: Override): unknown {
  const path = pathInSweep(data, override.path);
  const startsList = path[0] === 'sweep' && path[1] === 'list' && valueAt(data, path.slice(0, 2)) === undefined;
  const base = startsList ? applyOverride(data, { ...override, path: path.slice(0, 2), value: [] }) : data;
  return withFullSweep(applyOverride(base, { ...override, path }));
}
