import type { PlotHint, Quantity, Results, ThinnedColumn, ThinnedTrace, TraceHint, Value } from '@ergode/kernel';
import { formatNumber } from '../numbers';
import { isList, itemOf } from '../summary';
import { type Figure, spread, type TraceFigure } from './figure';

const MOST_AUTOMATIC = 24;
const MOST_LIST_ITEMS = 1000;
const MOST_MATRIX_SIDE = 100;

function numberOf(value: Value | undefined): number | null {
  return typeof value === 'number' ? value : null;
}

function isNumeric(value: Value): value is readonly (number | null)[] {
  return isList(value) && value.length > 1 && value.every((item) => typeof item === 'number' || item === null);
}

/** A plot of a list with errors, or a heat map of a matrix. A large one is sampled evenly. */
function automaticFigure(title: string, { value, error, unit }: Quantity): Figure[] {
  if (!isList(value) || value.length < 2) return [];
  if (isNumeric(value) && error !== undefined) {
    const x = spread([...value.keys()], MOST_LIST_ITEMS);
    const curve = { x, y: x.map((k) => value[k]), error: x.map((k) => numberOf(itemOf(error, k))) };
    const note = x.length < value.length ? `${x.length} of its ${value.length} elements, evenly spread.` : undefined;
    const curves = [{ ...curve, style: x.length > 50 ? ('line' as const) : ('points' as const) }];
    return [{ type: 'curves', title, note, x: { label: 'index' }, y: { unit }, curves }];
  }
  if (!value.every(isNumeric) || value.some((row) => row.length !== value[0].length)) return [];
  const [rows, columns] = [value, value[0]].map((list) => spread([...list.keys()], MOST_MATRIX_SIDE));
  const values = rows.map((row) => columns.map((column) => value[row][column]));
  const sampled = rows.length < value.length || columns.length < value[0].length;
  const note = sampled ? `An even sample of its ${value.length} × ${value[0].length} elements.` : undefined;
  const [x, y] = ['column', 'row'].map((label) => ({ label: sampled ? `sampled ${label}` : label }));
  return [{ type: 'heat-map', title, note, x, y, color: { unit }, values }];
}

function traceFigure(hint: TraceHint, column: ThinnedColumn, trace: ThinnedTrace, fromBin = 0): TraceFigure {
  const steps = trace.firstSteps.map((first, bin) => (first + trace.lastSteps[bin]) / 2).slice(fromBin);
  const [low, mean, high] = [column.low, column.mean, column.high].map((values) => values.slice(fromBin));
  return { ...hint, steps, mean, ...(trace.rowsPerBin > 1 && { low, high }) };
}

function rangeOf({ low, high }: ThinnedColumn, fromBin: number): number {
  const values = [...low.slice(fromBin), ...high.slice(fromBin)].filter((value) => value !== null);
  return Math.max(...values) - Math.min(...values);
}

/** A closer look, if the start of the run dwarfs the scatter that follows. */
function closeUp(hint: TraceHint, column: ThinnedColumn, trace: ThinnedTrace): TraceFigure[] {
  const { burnIn, title, y } = hint;
  const from = burnIn ? trace.firstSteps.findIndex((step) => step > burnIn) : -1;
  const range = from < 1 || y?.log ? 0 : rangeOf(column, from);
  if (!(range > 0 && 2 * range < rangeOf(column, 0))) return [];
  const later = { ...hint, title: `${title}, after the burn-in`, note: undefined, burnIn: undefined };
  return [traceFigure(later, column, trace, from)];
}

function constantOf({ low, high }: ThinnedColumn): number | undefined {
  const [first] = low;
  return first !== null && [...low, ...high].every((value) => value === first) ? first : undefined;
}

/** The hinted columns, then every other that varies. `notes` say how to read them, and give the constant ones. */
function traceFigures(hints: readonly TraceHint[], trace: ThinnedTrace, burnIn?: number): RunFigures {
  const hinted = hints.flatMap((hint) => {
    const column = trace.columns.find(({ name }) => name === hint.column);
    return column && trace.rows > 1 ? [traceFigure(hint, column, trace), ...closeUp(hint, column, trace)] : [];
  });
  const rest = trace.columns.filter(({ name }) => !hinted.some(({ column }) => column === name));
  const plain = rest
    .filter((column) => constantOf(column) === undefined)
    .map((column) => traceFigure({ type: 'trace', title: column.name, column: column.name, burnIn }, column, trace));
  const constants = rest.flatMap((column) => {
    const value = constantOf(column);
    return value === undefined ? [] : [`${column.name} = ${formatNumber(value)}`];
  });
  const traceNotes = [
    trace.altered && 'trace.csv is not as Ergode wrote it, so some or all of its rows are missing here.',
    trace.rowsPerBin > 1 && `The line is the mean of each ${trace.rowsPerBin} steps, and the band is their full range.`,
    !!burnIn && `The grey steps, up to ${burnIn}, are the burn-in.`,
    hinted.some(({ level }) => typeof level === 'number') && 'A dashed line is the result.',
    constants.length > 0 &&
      `${trace.rows > 1 ? 'The same at every step' : 'The one row of trace.csv'}: ${constants.join(', ')}.`,
    trace.columnsLeftOut > 0 && `${trace.columnsLeftOut} more columns are in trace.csv.`,
  ];
  return { figures: [...hinted, ...plain], traceNotes: traceNotes.filter((note) => note !== false) };
}

export interface RunFigures {
  readonly figures: readonly Figure[];
  readonly traceNotes: readonly string[];
}

/** A method that hints at nothing but traces gets a plot of each result that has the shape for one. */
export function runFigures(results: Results, plots: readonly PlotHint[], trace?: ThinnedTrace): RunFigures {
  const traces = plots.filter((hint) => hint.type === 'trace');
  const others = plots.filter((hint) => hint.type !== 'trace');
  const burnIn = traces.find((hint) => hint.burnIn)?.burnIn;
  const traced = trace ? traceFigures(traces, trace, burnIn) : { figures: [], traceNotes: [] };
  const automatic = (): Figure[] =>
    Object.entries(results)
      .sort(([, a], [, b]) => Number(a.detail ?? false) - Number(b.detail ?? false))
      .flatMap(([name, quantity]) => automaticFigure(name, quantity))
      .slice(0, MOST_AUTOMATIC);
  return { ...traced, figures: [...traced.figures, ...(others.length > 0 ? others : automatic())] };
}
