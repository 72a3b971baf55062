import { InputError } from '@ergode/kernel';
import { mode } from 'simple-statistics';
import { isLabel, isNumber, isRule } from '../csv/cells';
import { Records } from '../csv/records';

export interface Layout {
  /** Empty for a column with no name. */
  readonly names: readonly string[];
  /** The rows are the records from `first` up to `end`. */
  readonly first: number;
  readonly end: number;
}

const SAMPLE_RECORDS = 200;

/** The cells up to the last that holds something. */
function spanOf(cells: readonly string[]): number {
  return cells.findLastIndex(Boolean) + 1;
}

/** A value with a remark, such as "about 1.5", is not a name. */
function isWords(cells: readonly string[]): boolean {
  return cells.some(isLabel) && !cells.some((cell) => isNumber(cell) || /(^|\s)[-+]?\d+[.,]\d/.test(cell));
}

/** A line drawn under the header, or a row of units in brackets, with a dash for none. */
function isUnderHeader(cells: readonly string[]): boolean {
  return cells.every((cell) => cell === '' || cell === '-' || isRule(cell) || /^[[(](\D.*)?[\])]$/.test(cell));
}

/** The first record that is as wide as the rows and is not a title. It holds data if the header is short or absent. */
function firstWideRecord(records: Records, sample: readonly string[][]): number {
  const body = sample.slice(sample.length >> 1);
  const span = mode(body.map(spanOf));
  const numeric = Array.from({ length: span }, (_, k) => k).filter((k) => body.some((row) => isNumber(row[k] ?? '')));
  const isTitle = (cells: string[], k: number): boolean => {
    const next = sample.at(k + 1);
    if (!next || !isWords(next) || numeric.length === 0 || !numeric.every((c) => !next[c] || isLabel(next[c])))
      return false;
    if (spanOf(next) < span || isUnderHeader(next)) return false;
    // Otherwise this is the header, and the next record is a row of units or of typos.
    return (
      span === 1 ||
      records.lines[k + 1] > records.lines[k] + 1 ||
      !isWords(cells) ||
      cells.some((cell) => /\s/.test(cell))
    );
  };
  return sample.findIndex((cells, k) => spanOf(cells) >= span && !isTitle(cells, k));
}

function isData(cells: readonly string[], next: readonly string[] = cells): boolean {
  return cells.some(isNumber) && next.every((cell, k) => !isNumber(cell) || !isLabel(cells[k] ?? ''));
}

/** R's `write.table` puts nothing above its row names, which are quoted or count from 1. */
function hasRowNames(records: Records, sample: readonly string[][], first: number): boolean {
  const width = records.width(first - 1) + 1;
  return sample
    .slice(first)
    .every((cells, row) => cells.length === width && (records.isQuoted(first + row, 0) || cells[0] === `${row + 1}`));
}

/** NumPy's `savetxt` writes the header as a comment. */
function commentedHeader(path: string, records: Records, first: number): string[] | undefined {
  const comment = records.comments.findLast(({ line }) => line < records.lines[first]);
  if (!comment) return undefined;
  for (const delimiter of [records.delimiter, ' ']) {
    const header = new Records(path, comment.text, delimiter, '');
    const names = header.length > 0 ? header.cells(0) : [];
    if (names.length === records.width(first) && isWords(names) && !/\s/.test(names.join(''))) return names;
  }
  return undefined;
}

/** A note under the table is one cell of words, after an empty row. */
function endOfRows(records: Records, first: number, names: readonly string[]): number {
  let end = records.length;
  for (let record = end - 1; record > first && spanOf(names) > 1; record--) {
    const cells = records.cells(record);
    if (spanOf(cells) > 1 || !isLabel(cells[0])) break;
    if (records.lines[record] > records.lines[record - 1] + 1) end = record;
  }
  return end;
}

function findHeader(path: string, records: Records): Omit<Layout, 'end'> {
  const sample = records.lines.slice(0, SAMPLE_RECORDS).map((_, record) => records.cells(record));
  const wide = Math.max(0, firstWideRecord(records, sample));
  if (!isData(sample[wide], sample.at(wide + 1))) {
    const skipped = wide + 1 < sample.length && isUnderHeader(sample[wide + 1]) ? 1 : 0;
    return { names: sample[wide], first: wide + 1 + skipped };
  }
  if (wide > 0 && isWords(sample[wide - 1])) {
    return { names: hasRowNames(records, sample, wide) ? ['', ...sample[wide - 1]] : sample[wide - 1], first: wide };
  }
  const names = commentedHeader(path, records, wide);
  if (names) return { names, first: wide };
  throw new InputError('The table has no header: its first row holds numbers.', {
    file: path,
    line: records.lines[wide],
    hint: 'Add a line that names the columns.',
  });
}

/** Finds the header under any titles, and checks that every row fits it. */
export function findLayout(path: string, records: Records): Layout {
  if (records.length === 0) throw new InputError('The file holds no table.', { file: path });
  const { names, first } = findHeader(path, records);
  const end = endOfRows(records, first, names);
  if (first >= end) throw new InputError('The table has a header but no rows.', { file: path, line: records.lines[0] });
  const named = spanOf(names);
  for (let record = first; record < end; record++) {
    const width = records.width(record);
    if (width >= named && (width <= names.length || spanOf(records.cells(record)) <= names.length)) continue;
    const cutShort = width < named && record === end - 1;
    throw new InputError(`This row has ${width} cell${width === 1 ? '' : 's'}, but the header names ${named}.`, {
      file: path,
      line: records.lines[record],
      hint: cutShort
        ? 'If the file was cut short, delete this line.'
        : `Give every row one cell for each name.${width > named && records.delimiter === ',' ? ' Quote a cell that holds a comma, and write numbers with a decimal point.' : ''}`,
    });
  }
  return { names, first, end };
}
