import { InputError } from '@ergode/kernel';
import {
  AMBIGUITY_HINT,
  type DecimalMark,
  describeAmbiguity,
  describeBadCell,
  isLabel,
  isRule,
  markShownBy,
  parseCell,
} from '../csv/cells';
import { type CsvRecord, detectDelimiter, splitRecords } from './csv-records';

function isAllLabels({ cells }: CsvRecord): boolean {
  return cells.every((cell) => cell === '' || isLabel(cell) || isRule(cell));
}

/** The number of titles and headers above the numbers. A mistyped first row must not pass for one. */
function countHeadings(records: readonly CsvRecord[]): number {
  const filled = (record?: CsvRecord): string[] => record?.cells.filter(Boolean) ?? [];
  const lastRow = filled(records.at(-1));
  const first = records.findIndex((record, k) => {
    const next = records.at(k + 1);
    const standsApart = !next || next.line > record.line + 1 || isAllLabels(next);
    const cells = filled(record);
    if (!standsApart && /^\S+ [-+]?\d+[.,]\d+$/.test(cells.join(' '))) return true;
    if (isAllLabels(record)) return false;
    // A title that the delimiter splits may hold a number, as "Table 2" does.
    return !isLabel(cells[0]) || isLabel(lastRow[0]) || (!standsApart && cells.length === lastRow.length);
  });
  return first < 0 ? records.length : first;
}

/** Drops the headings above the numbers, and the labels and empty columns beside them. */
function numericBlock(records: readonly CsvRecord[]): CsvRecord[] {
  const first = countHeadings(records);
  let block = records.slice(first);
  // pandas and R leave the corner above the row labels empty, and pandas numbers its columns from 0.
  const numbered = block.length > 1 && block[0].cells.every((cell, k) => cell === (k === 0 ? '' : `${k - 1}`));
  const hasCorner = numbered ? block[1].cells[0] !== '' : records[first - 1]?.cells[0] === '';
  if (numbered && hasCorner) block = block.slice(1);
  const isCounter = block.every(({ cells }, k) => cells[0] === `${Number(block[0].cells[0]) + k}`);
  let from = (hasCorner && isCounter) || block.every(({ cells }) => isLabel(cells[0])) ? 1 : 0;
  while (block.length > 0 && block.every(({ cells }) => cells[from] === '')) from++;
  block = block.map(({ line, cells }) => ({ line, cells: cells.slice(from, cells.findLastIndex(Boolean) + 1) }));
  const hasRemarks =
    block.length > 1 && block.every(({ cells }) => cells.length > 1 && isLabel(cells[cells.length - 1]));
  return hasRemarks ? block.map(({ line, cells }) => ({ line, cells: cells.slice(0, -1) })) : block;
}

/** The first cell that only one mark can explain settles it for the file. */
function detectDecimalMark(path: string, block: readonly CsvRecord[], delimiter: string): DecimalMark {
  let doubt: InputError | undefined;
  for (const { line, cells } of block) {
    for (const cell of cells) {
      const mark = markShownBy(cell);
      if (mark === 'point' || mark === 'comma') return mark;
      if (doubt || !mark || !cell.includes(',')) continue;
      doubt = new InputError(describeAmbiguity(cell), { file: path, line, hint: AMBIGUITY_HINT });
    }
  }
  if (doubt && delimiter !== ';') throw doubt;
  return doubt ? 'comma' : 'point';
}

/** Lines like "0,25" are one column with decimal commas, unless a header or a counter shows that they are two. */
function isDecimalCommaColumn(records: readonly CsvRecord[], block: readonly CsvRecord[]): boolean {
  const header = records.findLast(({ line }) => line < block[0]?.line);
  return (
    block.length > 1 &&
    header?.cells.length !== 2 &&
    block.every(({ cells }) => /^[-+\u2212]?\d+(;\d+)?(e[-+]?\d+)?$/i.test(cells.join(';'))) &&
    ![0, 1].some((start) => block.every(({ cells }, k) => cells[0] === `${start + k}`))
  );
}

/** The numbers of a delimited file, in rows of one length. */
export function parseCsvRows(path: string, text: string, expected: 'matrix' | 'vector'): number[][] {
  const delimiter = detectDelimiter(text);
  const records = splitRecords(path, text, delimiter);
  let block = numericBlock(records);
  if (block.length === 0) throw new InputError('The file holds no numbers.', { file: path });
  if (expected === 'vector' && delimiter === ',' && isDecimalCommaColumn(records, block)) {
    block = block.map(({ line, cells }) => ({ line, cells: [cells.join(',')] }));
  }
  const mark = detectDecimalMark(path, block, delimiter);
  const width = block[0].cells.length;
  return block.map(({ line, cells }) => {
    const refusal = (message: string): InputError => new InputError(message, { file: path, line });
    const row = cells.map((cell, k) => {
      const value = parseCell(cell, mark);
      if (!Number.isNaN(value)) return value;
      if (cell === '') throw refusal(`Entry ${k + 1} of this row is empty. Write 0 for a zero.`);
      throw refusal(describeBadCell(cell, mark));
    });
    if (row.length !== width) {
      throw refusal(`This row has length ${row.length}, but the row on line ${block[0].line} has length ${width}.`);
    }
    return row;
  });
}
