import { type Axis, type Curve, elementsOf, type PointResult, type SweepDocument } from '@ergode/kernel';
import { shortName, valueText } from '../sweep-summary';
import { type Figure, spread } from './figure';

const MOST_RESULTS = 8;
const MOST_PATHS = 4;
const MOST_CURVES = 10;
/** In all the curves of a plot. */
const MOST_POINTS = 2000;
const MOST_CATEGORIES = 40;
const MOST_SIDE = 80;

type Position = number | string;

/** One swept path. */
interface Dimension {
  readonly axis: Axis;
  readonly numeric: boolean;
  /** Numbers are in order, and categories as they first appear. */
  readonly levels: readonly Position[];
  at(point: PointResult): Position;
}

/** One number among the results, at each point that has it. */
interface Outcome {
  readonly name: string;
  readonly unit?: string;
  readonly values: Map<PointResult, { value: number; error: number | null }>;
}

function dimensionOf(path: string, { sweep, points }: Pick<SweepDocument, 'sweep' | 'points'>): Dimension {
  const numeric = path !== 'seed' && points.every(({ values }) => typeof values[path] === 'number');
  // Two values that are cut to the same text stay apart.
  const [labels, taken] = [new Map<string | undefined, string>(), new Set<string>()];
  const at = ({ values: { [path]: value } }: PointResult): Position => {
    if (numeric) return value as number;
    const key = JSON.stringify(value);
    if (!labels.has(key)) {
      const text = valueText(value) || 'default';
      labels.set(key, taken.has(text) ? `${text} (${labels.size + 1})` : text);
      taken.add(text);
    }
    return labels.get(key) as string;
  };
  const levels = [...new Set(points.map(at))];
  const sorted = numeric ? (levels as number[]).sort((a, b) => a - b) : [];
  const [least, middle, most] = [sorted[0], sorted[(sorted.length - 1) >> 1], sorted[sorted.length - 1]];
  const log = sorted.length > 2 && least > 0 && most >= 16 * least && 3 * middle < most;
  return { axis: { label: shortName(path, sweep), log }, numeric, levels, at };
}

/** The main results that vary, with those that have errors first. */
function outcomesOf(points: readonly PointResult[]): Outcome[] {
  const outcomes = new Map<string, Outcome>();
  for (const point of points) {
    for (const [result, quantity] of Object.entries(point.results)) {
      if (quantity.detail) continue;
      for (const { name, value, error } of elementsOf(result, quantity).slice(0, MOST_RESULTS)) {
        if (typeof value !== 'number') continue;
        if (!outcomes.has(name)) outcomes.set(name, { name, unit: quantity.unit, values: new Map() });
        outcomes.get(name)?.values.set(point, { value, error: typeof error === 'number' ? error : null });
      }
    }
  }
  const measured = ({ values }: Outcome): number => Number([...values.values()].some(({ error }) => error !== null));
  return [...outcomes.values()]
    .filter(({ values }, k) => k === 0 || new Set([...values.values()].map(({ value }) => value)).size > 1)
    .sort((a, b) => measured(b) - measured(a))
    .slice(0, MOST_RESULTS);
}

/** The points that agree in all of `dimensions`, by a label that gives those values. */
function groupsOf(points: Iterable<PointResult>, dimensions: readonly Dimension[]): [string, PointResult[]][] {
  const groups = new Map<string, PointResult[]>();
  for (const point of points) {
    const label = dimensions.map(({ axis, at }) => `${axis.label} = ${at(point)}`).join(', ');
    if (!groups.has(label)) groups.set(label, []);
    groups.get(label)?.push(point);
  }
  return [...groups];
}

function curvesFigure({ name, unit, values }: Outcome, along: Dimension, others: readonly Dimension[]): Figure {
  const grouped = groupsOf(values.keys(), others);
  // The items of a list may differ in every path, which leaves nothing to join.
  const scattered = grouped.every(([, points]) => points.length === 1);
  const groups = scattered ? groupsOf(values.keys(), []) : spread(grouped, MOST_CURVES);
  const curves = groups.map(([label, all]): Curve => {
    const ordered = along.numeric ? all.toSorted((a, b) => Number(along.at(a)) - Number(along.at(b))) : all;
    const points = spread(ordered, along.numeric ? Math.floor(MOST_POINTS / groups.length) : MOST_CATEGORIES);
    return {
      label,
      x: points.map(along.at),
      y: points.map((point) => values.get(point)?.value ?? null),
      error: points.map((point) => values.get(point)?.error ?? null),
      style: scattered || !along.numeric ? 'points' : 'line',
    };
  });
  const shown = curves.reduce((sum, { x }) => sum + x.length, 0);
  const note = shown < values.size ? `${shown} of the ${values.size} points, evenly spread.` : undefined;
  return { type: 'curves', title: `${name} against ${along.axis.label}`, note, x: along.axis, y: { unit }, curves };
}

/** Over the first two paths. Any others stay at their first values. */
function heatMapFigure({ name, unit, values }: Outcome, [down, across, ...others]: readonly Dimension[]): Figure[] {
  const [[fixed, points]] = groupsOf(values.keys(), others);
  if (points.length <= Math.max(down.levels.length, across.levels.length)) return [];
  const cells = new Map(points.map((point) => [JSON.stringify([down.at(point), across.at(point)]), values.get(point)]));
  const [rows, columns] = [down, across].map(({ levels }) => spread(levels, MOST_SIDE));
  const grid = rows.map((row) => columns.map((column) => cells.get(JSON.stringify([row, column]))?.value ?? null));
  const [x, y, note] = [across.axis, down.axis, fixed ? `At ${fixed}.` : undefined];
  return [{ type: 'heat-map', title: name, note, x, y, color: { unit }, rows, columns, values: grid }];
}

/** Each main result against each swept value, and a heat map if two are swept. */
export function sweepFigures(document: Pick<SweepDocument, 'sweep' | 'points'>): Figure[] {
  const dimensions = document.sweep
    .map((path) => dimensionOf(path, document))
    .filter(({ levels }) => levels.length > 1);
  const besides = (along: Dimension): Dimension[] => dimensions.filter((other) => other !== along);
  return outcomesOf(document.points).flatMap((outcome) => [
    ...dimensions.slice(0, MOST_PATHS).map((along) => curvesFigure(outcome, along, besides(along))),
    ...(dimensions.length > 1 ? heatMapFigure(outcome, dimensions) : []),
  ]);
}
