import { isDeepStrictEqual } from 'node:util';
import type { Plan } from './plan';
import type { Experiment } from './read';
import { FILE_HASH } from './resolved';
import { isMap, type Path, type PlainMap, valueAt } from './tree';

const DEFAULT_ADJUSTABLE = ['iterations'];

function* differences(before: unknown, after: unknown, path: Path): Iterable<Path> {
  const sameLists = Array.isArray(before) && Array.isArray(after) && before.length === after.length;
  if (sameLists || (isMap(before) && isMap(after) && !(FILE_HASH in after))) {
    for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
      yield* differences(valueAt(before, [key]), valueAt(after, [key]), [...path, key]);
    }
  } else if (!isDeepStrictEqual(before, after)) yield path;
}

function shown(value: unknown): string {
  const text = value === undefined ? 'unset' : JSON.stringify(value);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

/** Refuses a change to a resumed run on which the steps already taken depend. */
export function refuseChanges(before: PlainMap, after: PlainMap, plan: Plan, experiment: Experiment): void {
  const adjustable = plan.component.adjustable?.(plan.parsed) ?? DEFAULT_ADJUSTABLE;
  for (const path of differences(before, after, [])) {
    if (path[0] === 'method' && adjustable.includes(String(path[1]))) continue;
    const [old, now, written] = [before, after, experiment.data].map((root) => valueAt(root, path));
    // An option that a later version added, at its default.
    if (old === undefined && written === undefined) continue;
    if (isMap(old) && isMap(now) && FILE_HASH in old) {
      const cause = `The ${path[0] === 'plugins' ? 'plugin' : 'input file'} ${shown(written)} has changed since the run began.`;
      throw experiment.refusal(path, cause, 'Put the old file back, or start a new run.');
    }
    throw experiment.refusal(
      path,
      `A resumed run cannot change "${path.join('.')}" from ${shown(old)} to ${shown(now)}: the steps so far depend on it.`,
      `Start a new run for that. These may change: ${[...adjustable.map((name) => `method.${name}`), 'stop'].join(', ')}.`,
    );
  }
}
