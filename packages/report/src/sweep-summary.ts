import { elementsOf, type PointResult, type SweepDocument } from '@ergode/kernel';
import { cell, counted, pageFact, usageFact } from './summary';
import { alignColumns, indent } from './text';

const MOST_ROWS = 100;
/** Result columns are added while the table stays this narrow. */
const WIDTH = 118;
const MOST_VALUE_CHARACTERS = 40;
const MOST_MESSAGES = 10;
const MOST_NAMED_POINTS = 8;
const DIGITS = 10;

/** The shortest end of a path that no other has, and that starts with a telling name. */
export function shortName(path: string, paths: readonly string[]): string {
  const keys = path.split('.');
  for (let start = keys.length - 1; start > 0; start--) {
    const end = keys.slice(start).join('.');
    const shared = paths.some((other) => other !== path && `.${other}`.endsWith(`.${end}`));
    if (!shared && !/^(\d+|use)$/.test(keys[start])) return end;
  }
  return path;
}

export function valueText(value: unknown): string {
  if (value === undefined) return '';
  const whole = typeof value === 'string' ? value : JSON.stringify(value).replaceAll('"', '').replace(/[:,]/g, '$& ');
  const text = whole.replace(/\s+/g, ' ');
  return text.length > MOST_VALUE_CHARACTERS ? `${text.slice(0, MOST_VALUE_CHARACTERS - 3)}...` : text;
}

/** A heading and a cell for each point, for each element of the main results. Those with errors come first. */
export function resultColumns(points: readonly PointResult[]): string[][] {
  const columns = new Map<string, { cells: string[]; measured: boolean }>();
  points.forEach(({ results }, row) => {
    for (const [result, quantity] of Object.entries(results)) {
      if (quantity.detail) continue;
      for (const { name, value, error } of elementsOf(result, quantity).slice(0, WIDTH)) {
        const heading = quantity.unit ? `${name} (${quantity.unit})` : name;
        const column = columns.get(heading) ?? { cells: [heading, ...points.map(() => '')], measured: false };
        column.cells[1 + row] = cell(value, error, DIGITS);
        column.measured ||= error !== undefined;
        columns.set(heading, column);
      }
    }
  });
  return [...columns.values()].sort((a, b) => Number(b.measured) - Number(a.measured)).map(({ cells }) => cells);
}

function tableLines({ sweep, points: all }: SweepDocument, elsewhere: string): string[] {
  const points = all.slice(0, MOST_ROWS);
  const columns = [
    ['point', ...points.map(({ point }) => `${point}`)],
    ...sweep.map((path) => [shortName(path, sweep), ...points.map(({ values }) => valueText(values[path]))]),
  ];
  if (points.some(({ status }) => status !== 'finished')) columns.push(['status', ...points.map((p) => p.status)]);
  const widthOf = (cells: readonly string[]): number => 2 + Math.max(...cells.map((text) => text.length));
  let width = columns.reduce((sum, cells) => sum + widthOf(cells), 0);
  const results = resultColumns(points);
  const shown = results.filter((cells, index) => (width += widthOf(cells)) <= WIDTH || index === 0);
  const rows = columns[0].map((_, row) => [...columns, ...shown].map((cells) => cells[row]));
  const left = [
    ...(all.length > points.length ? [counted(all.length - points.length, 'more point')] : []),
    ...(results.length > shown.length ? ['more results'] : []),
  ];
  return [...alignColumns(rows), ...(left.length > 0 ? [`... ${left.join(' and ')} in ${elsewhere}`] : [])];
}

/** Each distinct message once, after the points that gave it, as in `points 2, 5: It did not converge.` */
export function messagesOfPoints(
  { points }: Pick<SweepDocument, 'points'>,
  messagesOf: (point: PointResult) => readonly string[],
): string[] {
  const givers = new Map<string, number[]>();
  for (const point of points) {
    for (const message of messagesOf(point)) {
      if (!givers.has(message)) givers.set(message, []);
      givers.get(message)?.push(point.point);
    }
  }
  const lines = [...givers].slice(0, MOST_MESSAGES).map(([message, numbers]) => {
    if (numbers.length === points.length) return `every point: ${message}`;
    const more = numbers.length > MOST_NAMED_POINTS ? ` and ${numbers.length - MOST_NAMED_POINTS} more` : '';
    return `point${numbers.length > 1 ? 's' : ''} ${numbers.slice(0, MOST_NAMED_POINTS).join(', ')}${more}: ${message}`;
  });
  const rest = givers.size - lines.length;
  return rest > 0 ? [...lines, `${rest} more are with their points, in sweep.csv or the JSON result.`] : lines;
}

/** A sweep for a person to read: a row for each point, then how to find and repeat it. */
export function renderSweep(document: SweepDocument, folder?: string, page?: string): string {
  const { points, usage } = document;
  const methods = [...new Set(points.flatMap(({ method }) => method ?? []))];
  const seeds = [...new Set(points.flatMap(({ seed }) => seed ?? []))];
  const tally = (['failed', 'stopped', 'pending'] as const).flatMap((kind) => {
    const count = points.filter(({ status }) => status === kind).length;
    return count > 0 ? [`, ${count} ${kind}`] : [];
  });
  const facts = [
    ...(seeds.length === 1 ? [['seed', `${seeds[0]}`]] : []),
    usageFact(usage),
    ...(folder === undefined ? [] : [['table', `${folder.replace(/\/$/, '')}/sweep.csv`]]),
    ...pageFact(page),
  ];
  const blocks = [
    [`Sweep of ${methods.join(' and ')}: ${counted(points.length, 'point')}${tally.join('')}`],
    indent(tableLines(document, folder === undefined ? 'the JSON result' : 'sweep.csv'), 2),
    indent(alignColumns(facts), 2),
  ];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
