import { nearestName } from '@ergode/kernel';
import type { Experiment } from '../experiment/read';
import { asJson } from '../experiment/resolved';
import type { SweptValue } from '../experiment/source';
import { isMap, parsePath, type Path, type PlainMap, valueAt } from '../experiment/tree';
import { suggestion } from '../wording';

const MOST_POINTS = 100_000;
const PARTS = ['grid', 'list'];
const ROOTS = ['seed', 'method', 'stop'];
const GRID = ['sweep', 'grid'];
const LIST = ['sweep', 'list'];
const FORM = 'Write a grid as in `method.iterations: [100, 200]`, or a list as in `- { method.iterations: 100 }`.';

export type Values = readonly SweptValue[];

export function nameOf({ path }: Pick<SweptValue, 'path'>): string {
  return path.join('.');
}

export function valuesByName(values: Values): PlainMap {
  return asJson(Object.fromEntries(values.map((swept) => [nameOf(swept), swept.value])));
}

/** What identifies a point: its values, in whatever order they were written. */
export function keyOf(values: PlainMap): string {
  return JSON.stringify(values, (_, value: unknown) =>
    isMap(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value,
  );
}

function pathOf(experiment: Experiment, keyAt: Path): Path {
  const key = String(keyAt.at(-1));
  const path = parsePath(key);
  if (/\S:\S/.test(key)) throw experiment.refusal(keyAt, `"${key}" is not a path.`, 'Put a space after the colon.');
  if (ROOTS.includes(path[0]) && !path.includes('')) return path;
  const nearest = nearestName(path[0], [...ROOTS, ...PARTS]);
  const guess = [nearest ?? `method.${path[0]}`, ...path.slice(1)].filter(Boolean).join('.');
  const hint = `Did you mean "${guess}"? A path starts with seed, method or stop, as in --set.`;
  throw experiment.refusal(keyAt, `"${key}" is not the path of an option.`, hint);
}

function refuseRepeats(experiment: Experiment, choices: readonly Values[], placeOf: (index: number) => Path): void {
  const seen = new Set<string>();
  choices.forEach((values, index) => {
    const key = keyOf(valuesByName(values));
    if (seen.has(key)) {
      const hint = 'Remove one of the two. To repeat a point with other random numbers, sweep "seed".';
      throw experiment.refusal(placeOf(index), `The sweep has ${key} twice.`, hint);
    }
    seen.add(key);
  });
}

function gridAxes(experiment: Experiment, grid: unknown): Values[][] {
  if (!isMap(grid)) throw experiment.refusal(GRID, 'Expected a map from paths to lists of values.', FORM);
  return Object.entries(grid).map(([key, values]) => {
    const keyAt = [...GRID, key];
    const path = pathOf(experiment, keyAt);
    if (!Array.isArray(values) || values.length === 0) {
      const hint = isMap(values) ? `Write the whole path with dots, as in ${key}.${Object.keys(values)[0]}.` : FORM;
      throw experiment.refusal(keyAt, 'Expected a list of one or more values.', hint);
    }
    const axis = values.map((value: unknown, index) => [{ path, value, keyAt, valueAt: [...keyAt, index] }]);
    refuseRepeats(experiment, axis, (index) => [...keyAt, index]);
    return axis;
  });
}

function listAxis(experiment: Experiment, list: unknown): Values[] {
  if (!Array.isArray(list) || list.length === 0) {
    throw experiment.refusal(LIST, 'Expected a list of one or more points.', FORM);
  }
  const axis = list.map((entry: unknown, index) => {
    if (!isMap(entry)) throw experiment.refusal([...LIST, index], 'Expected a map from paths to values.', FORM);
    return Object.entries(entry).map(([key, value]) => {
      const keyAt = [...LIST, index, key];
      return { path: pathOf(experiment, keyAt), value, keyAt, valueAt: keyAt };
    });
  });
  refuseRepeats(experiment, axis, (index) => [...LIST, index]);
  return axis;
}

/** The values of each point. The list varies most slowly, and the grid's last path fastest. */
export function pointsOf(experiment: Experiment): Values[] {
  const sweep = valueAt(experiment.data, ['sweep']);
  if (!isMap(sweep)) throw experiment.refusal(['sweep'], 'Expected a grid or a list of values to sweep.', FORM);
  const { grid = {}, list, ...others } = sweep;
  for (const key of Object.keys(others)) {
    throw experiment.refusal(['sweep', key], `Unknown option "${key}" of a sweep.`, suggestion(key, PARTS, 'options'));
  }
  const axes = [...(list === undefined ? [] : [listAxis(experiment, list)]), ...gridAxes(experiment, grid)];
  if (axes.length === 0) throw experiment.refusal(['sweep'], 'The sweep has no values.', FORM);
  const count = axes.reduce((product, axis) => product * axis.length, 1);
  if (count > MOST_POINTS) {
    throw experiment.refusal(['sweep'], `The sweep has ${count} points, and the limit is ${MOST_POINTS}.`, 'Split it.');
  }
  const points = axes.reduce<Values[]>(
    (sofar, axis) => sofar.flatMap((values) => axis.map((more) => [...values, ...more])),
    [[]],
  );
  for (const values of points) {
    const twice = values.find((swept, index) => values.findIndex((each) => nameOf(each) === nameOf(swept)) < index);
    if (twice) throw experiment.refusal(twice.keyAt, `"${nameOf(twice)}" is swept twice.`, 'Remove one of the two.');
  }
  return points;
}
