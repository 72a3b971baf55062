import type { Quantity, ResultDocument, SweepDocument, Value } from '@ergode/kernel';
import { drawsTable } from './draws-table';
import { formatBytes, formatDuration, formatMeasurement, formatNumber } from './numbers';
import { alignColumns, indent, wrap } from './text';

const MOST_ROWS = 20;
const MOST_COLUMNS = 8;
/** A `detail` with more numbers than this is only named. */
const MOST_DETAIL_VALUES = 12;
const TABLE_DIGITS = 10;
const NOTE_WIDTH = 76;

export function isList(value: Value | undefined): value is readonly Value[] {
  return Array.isArray(value);
}

export function itemOf(error: Value | undefined, index: number): Value | undefined {
  return isList(error) ? error[index] : error;
}

function countOf(value: Value): number {
  return isList(value) ? value.reduce<number>((sum, item) => sum + countOf(item), 0) : 1;
}

export function cell(value: Value, error: Value | undefined, digits: number): string {
  if (isList(value)) return `[${countOf(value)} values]`;
  if (typeof value !== 'number') return value ?? 'not available';
  if (typeof error === 'number') return formatMeasurement(value, error);
  return formatNumber(value, digits) + (error === null ? ' ± unknown' : '');
}

/** One row for each of the first items, after its index. An item that is a list fills a row. */
export function listCells(
  values: readonly Value[],
  errors: Value | undefined,
  digits: number,
  most: number,
): string[][] {
  return values.slice(0, most).map((value, row) => {
    const error = itemOf(errors, row);
    if (!isList(value)) return [`${row}`, cell(value, error, digits)];
    const cells = value.slice(0, MOST_COLUMNS).map((item, column) => cell(item, itemOf(error, column), digits));
    return [`${row}`, ...cells, ...(value.length > MOST_COLUMNS ? [`... ${value.length - MOST_COLUMNS} more`] : [])];
  });
}

function table(values: readonly Value[], errors: Value | undefined, digits: number): string[] {
  return [...alignColumns(listCells(values, errors, digits, MOST_ROWS)), ...remainder(values.length)];
}

export function remainder(rows: number, most = MOST_ROWS): string[] {
  return rows > most ? [`... ${rows - most} more in the JSON result`] : [];
}

function quantityLines(label: string, { value, error, unit, note, detail }: Quantity): string[] {
  const digits = detail ? 6 : 12;
  const notes = indent(wrap(note ?? '', NOTE_WIDTH), 2);
  if (!isList(value)) {
    return [`${label}  ${cell(value, error, digits)}${unit && value !== null ? ` ${unit}` : ''}`, ...notes];
  }
  if (value.length === 0) return [`${label}  none`, ...notes];
  if (detail && countOf(value) > MOST_DETAIL_VALUES) return [`${label}  ${countOf(value)} values, in the JSON result`];
  return [label.trimEnd() + (unit ? ` (${unit})` : ''), ...indent(table(value, error, digits), 2), ...notes];
}

/** Lists side by side. A shorter one starts further down, as excitations do beside energies. */
export function jointCells(
  quantities: readonly [string, Quantity][],
  most: number,
): { rows: string[][]; length: number } {
  const lists = quantities.map(([, { value }]) => (isList(value) ? value : [value]));
  const length = Math.max(...lists.map((list) => list.length));
  const heading = quantities.map(([name, { unit }]) => name + (unit ? ` (${unit})` : ''));
  const rows = Array.from({ length: Math.min(length, most) }, (_, row) => [
    `${row}`,
    ...quantities.map(([, { error, detail }], column) => {
      const at = row - length + lists[column].length;
      return at < 0 ? '' : cell(lists[column][at], itemOf(error, at), detail ? 6 : TABLE_DIGITS);
    }),
  ]);
  return { rows: [['', ...heading], ...rows], length };
}

function jointTable(quantities: readonly [string, Quantity][]): string[] {
  const { rows, length } = jointCells(quantities, MOST_ROWS);
  const notes = quantities.flatMap(([, { note }]) => indent(wrap(note ?? '', NOTE_WIDTH), 2));
  return [...alignColumns(rows), ...remainder(length), ...notes];
}

function section(quantities: readonly [string, Quantity][]): string[] {
  const single = quantities.filter(([, { value }]) => !isList(value));
  const width = Math.max(0, ...single.map(([name]) => name.length));
  const lines = quantities.flatMap(([name, quantity]) => {
    const together = quantities.filter(([, { table }]) => table !== undefined && table === quantity.table);
    if (together.length < 2) return quantityLines(name.padEnd(width), quantity);
    return together[0][0] === name ? jointTable(together) : [];
  });
  return indent(lines, 2);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function usageFact(usage: (ResultDocument | SweepDocument)['usage']): string[] {
  const cpu = `${formatDuration(usage.cpuSeconds)} of CPU, ${formatBytes(usage.peakMemoryBytes)}`;
  return ['time', `${formatDuration(usage.wallSeconds)} on ${counted(usage.threads, 'thread')} (${cpu})`];
}

export function pageFact(page?: string): string[][] {
  return page === undefined ? [] : [['report', page]];
}

/** A result for a person to read: the answers, then the details, then how to find and repeat the run. */
export function renderSummary(
  { method, seed, results, warnings, usage }: ResultDocument,
  folder?: string,
  page?: string,
): string {
  const { lines: draws, others: quantities } = drawsTable(results);
  const facts = [
    ['seed', `${seed}`],
    usageFact(usage),
    ...(folder === undefined ? [] : [['folder', folder]]),
    ...pageFact(page),
  ];
  const blocks = [
    [`Results of ${method}${warnings.length > 0 ? `, with ${counted(warnings.length, 'warning')}` : ''}`],
    indent(draws, 2),
    section(quantities.filter(([, { detail }]) => !detail)),
    section(quantities.filter(([, { detail }]) => detail)),
    indent(alignColumns(facts), 2),
  ];
  return `${blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
