import type { Quantity, Results, Value } from '@ergode/kernel';
import { alignColumns } from './text';

/** A variable with more elements shows only its first few, the one that mixes worst and the last. */
const MOST_ELEMENTS = 30;
const FIRST_ELEMENTS = 8;
/** The statistics of other estimators get a table only if it is this short, or there is little else. */
const MOST_EXTRA_ROWS = 4;

/** The numbers of one element, by statistic. */
interface Row {
  readonly name: string;
  readonly values: ReadonlyMap<string, number | null>;
  readonly error: number | null;
}

type Format = (value: number, row: Row) => string;

function significant(value: number, digits: number): string {
  const size = Math.abs(value);
  if (size >= 1e7 || (size < 1e-4 && size > 0)) return value.toExponential(digits - 1).replace('e+', 'e');
  return size === 0 ? '0' : size >= 10 ** digits - 0.5 ? value.toFixed(0) : value.toPrecision(digits);
}

/** Rounds at the second significant digit of `unit`. */
function roundedTo(value: number, unit: number | null | undefined): string {
  if (!unit) return String(Number(value.toPrecision(6)));
  const last = Math.floor(Math.log10(Number(unit.toPrecision(2)))) - 1;
  const leading = Math.floor(Math.log10(Math.max(Math.abs(value), unit)));
  if (leading < -4 || leading >= 7) return significant(value, Math.min(16, leading - last + 1));
  const text = value.toFixed(Math.max(0, Math.min(-last, 15 - leading)));
  return Number(text) === 0 ? text.replace('-', '') : text;
}

const bySpread: Format = (value, { values }) => roundedTo(value, (values.get('sd') ?? 0) / 10);
const whole: Format = (value) => value.toFixed(0);

const MAIN_COLUMNS: readonly (readonly [statistic: string, heading: string, Format])[] = [
  ['mean', 'mean', (value, { error }) => roundedTo(value, error)],
  ['error', 'mcse', (value) => significant(value, 2)],
  ['sd', 'sd', (value) => significant(value, 3)],
  ['q5', '5%', bySpread],
  ['median', '50%', bySpread],
  ['q95', '95%', bySpread],
  ['ess', 'bulk ESS', whole],
  ['essTail', 'tail ESS', whole],
  ['rhat', 'R-hat', (value) => value.toFixed(3)],
];

function leaves(value: Value | undefined, indices: readonly number[] = []): [readonly number[], number | null][] {
  if (typeof value !== 'object' || value === null) return [[indices, typeof value === 'number' ? value : null]];
  return value.flatMap((item, k) => leaves(item, [...indices, k + 1]));
}

/** A statistic that is a list for each element, such as a curve, fits no cell. */
function rowsOf(variable: string, statistics: ReadonlyMap<string, Quantity>): Row[] {
  const mean = statistics.get('mean');
  const elements = leaves(mean?.value);
  const errors = leaves(mean?.error);
  const columns = [...statistics]
    .filter(([, { detail }]) => !detail)
    .map(([name, { value }]) => [name, leaves(value)] as const);
  return elements.map(([indices], k) => {
    const error = errors.at(k)?.[1] ?? null;
    const values = new Map(
      columns.filter(([, all]) => all.length === elements.length).map(([name, all]) => [name, all[k][1]]),
    );
    if (mean?.error !== undefined) values.set('error', error);
    return { name: indices.length > 0 ? `${variable}[${indices.join(',')}]` : variable, values, error };
  });
}

/** A number stands for that many rows left out. */
function shorten(rows: readonly Row[]): (Row | number)[] {
  if (rows.length <= MOST_ELEMENTS) return [...rows];
  const rhats = rows.map(({ values }) => values.get('rhat') ?? 0);
  const worst = rhats.reduce((at, rhat, k) => (rhat > rhats[at] ? k : at), 0);
  const shown = [...rows.keys()].filter((k) => k < FIRST_ELEMENTS || k === worst || k === rows.length - 1);
  return shown.flatMap((k, at) => (at > 0 && k > shown[at - 1] + 1 ? [k - shown[at - 1] - 1, rows[k]] : [rows[k]]));
}

function tableOf(rows: readonly (Row | number)[], columns: typeof MAIN_COLUMNS): string[][] {
  const cellsOf = (row: Row): string[] =>
    columns.map(([statistic, , format]) => {
      const value = row.values.get(statistic);
      return typeof value === 'number' ? format(value, row) : '-';
    });
  const body = rows.map((row) => (typeof row === 'number' ? [`... ${row} more`] : [row.name, ...cellsOf(row)]));
  return [['', ...columns.map(([, heading]) => heading)], ...body];
}

interface DrawsCells {
  /** Each is a heading and its rows. */
  readonly tables: string[][][];
  readonly notes: string[];
  readonly others: [string, Quantity][];
}

/** Lays out results named `statistic.variable` with a row for each element, and gives back the others. */
export function drawsCells(results: Results): DrawsCells {
  const variables = new Map<string, Map<string, Quantity>>();
  for (const name of Object.keys(results)) if (name.startsWith('mean.')) variables.set(name.slice(5), new Map());
  const others = Object.entries(results).filter(([name, quantity]) => {
    const dot = name.indexOf('.');
    return dot < 0 || !variables.get(name.slice(dot + 1))?.set(name.slice(0, dot), quantity);
  });
  if (variables.size === 0) return { tables: [], notes: [], others };

  const rows = [...variables].flatMap(([variable, statistics]) => shorten(rowsOf(variable, statistics)));
  const present = new Set(rows.flatMap((row) => (typeof row === 'number' ? [] : [...row.values.keys()])));
  const main = MAIN_COLUMNS.filter(([statistic]) => present.has(statistic));
  const extra = [...present]
    .filter((statistic) => statistic !== 'mcse' && !main.some(([name]) => name === statistic))
    .map((name): (typeof main)[number] => [
      name,
      name,
      (value) => (Number.isInteger(value) ? `${value}` : significant(value, 3)),
    ]);
  const tables = [tableOf(rows, present.has('ess') ? main : [...main, ...extra])];
  const unseen = new Set(
    [...variables.values()].flatMap((statistics) => [...statistics.keys()].filter((name) => !present.has(name))),
  );
  if (present.has('ess') && extra.length > 0) {
    if (rows.length <= MOST_EXTRA_ROWS) tables.push(tableOf(rows, extra));
    else for (const [name] of extra) unseen.add(name);
  }
  const rest = [...(rows.some((row) => typeof row === 'number') ? ['every element'] : []), ...[...unseen].sort()];
  const pointer = rest.length > 0 ? [`The JSON result also has ${rest.join(', ')}.`] : [];
  const notes = [...variables.values()].flatMap((statistics) =>
    [...statistics.values()].flatMap(({ note }) => note ?? []),
  );
  return { tables, notes: [...pointer, ...new Set(notes)], others };
}

export function drawsTable(results: Results): { lines: string[]; others: [string, Quantity][] } {
  const { tables, notes, others } = drawsCells(results);
  const lines = tables.flatMap((rows, k) => [...(k > 0 ? [''] : []), ...alignColumns(rows, { rightFrom: 1 })]);
  return { lines: [...lines, ...notes], others };
}
