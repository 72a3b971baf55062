import { InputError } from '@ergode/kernel';
import {
  AMBIGUITY_HINT,
  type DecimalMark,
  describeAmbiguity,
  describeBadCell,
  isNumber,
  markShownBy,
  parseCell,
} from '../csv/cells';
import { parseReal, quote } from '../numbers';
import type { Column } from './table';

/** One column of a file, not yet interpreted. */
export interface RawColumn {
  readonly path: string;
  readonly name: string;
  readonly lines: readonly number[];
  cell(row: number): string;
}

/** How to read a cell such as 1,234 or 1.234, where its own column does not show it. */
export interface Convention {
  /** The mark that the file's other numbers have, if they agree. */
  readonly mark?: DecimalMark;
  readonly semicolons: boolean;
}

const MISSING_TEXT = /^(|NA|#N\/A)$/;
const MISSING_NUMBER = /^(|[-+]?nan|#?n\/?a|<na>|null|none|missing|[-–—.?])$/i;
const INFINITE = /^([-+\u2212]?)inf(inity)?$/i;
const TRUTH = /^(true|false)$/i;
/** Numbers in forms that are not read. As labels they would be coded without a word. */
const DECORATED = [
  /^\(?[-+]?[$€£¥] ?[-+]?\d[\d.,]*\)?$/,
  /^[-+]?\d[\d.,]* ?[-%$€£¥]$/,
  /^[-+]?\d+[.,]\d+ ?[^\d.,]+$/,
  /^\(\d[\d.,]*\)$/,
  /^[-+－]?[０-９][０-９.．]*$/,
];
/** The cells of a column that are asked which decimal mark it has. */
const WITNESSES = 25;

/** The mark of most of the first cells that only one mark can explain. */
export function markOfColumn({ lines, cell }: RawColumn): DecimalMark | undefined {
  const votes = { point: 0, comma: 0 };
  for (let row = 0; row < lines.length && votes.point + votes.comma < WITNESSES; row++) {
    const mark = markShownBy(cell(row));
    if (mark === 'point' || mark === 'comma') votes[mark]++;
  }
  if (votes.point + votes.comma === 0) return undefined;
  return votes.comma > votes.point ? 'comma' : 'point';
}

/** The number, or undefined if the cell needs a closer look. */
function plainValue(cell: string, mark: DecimalMark | undefined): number | undefined {
  if (mark === 'comma' && cell.includes('.')) return undefined;
  const value = parseReal(mark === 'comma' ? cell.replace(',', '.') : cell);
  if (!Number.isNaN(value)) return value;
  if (MISSING_NUMBER.test(cell)) return NaN;
  const sign = INFINITE.exec(cell)?.[1];
  if (sign === undefined) return undefined;
  return sign === '' || sign === '+' ? Infinity : -Infinity;
}

/**
 * A column is text if fewer than half of its values look like numbers. Otherwise every value must be one, so that a
 * typo cannot turn measurements into labels.
 */
export function interpretColumn(raw: RawColumn, own: DecimalMark | undefined, convention: Convention): Column {
  const { path, name, lines, cell } = raw;
  const mark = own ?? convention.mark;
  const values = new Float64Array(lines.length);
  const counts = { numbers: 0, truths: 0, words: 0 };
  let fault: { row: number; message: string; hint?: string } | undefined;
  let firstTruth = -1;
  for (let row = 0; row < lines.length; row++) {
    const text = cell(row);
    const plain = plainValue(text, mark);
    if (plain !== undefined) {
      values[row] = plain;
      if (!Number.isNaN(plain)) counts.numbers++;
    } else if (TRUTH.test(text)) {
      values[row] = text.length === 4 ? 1 : 0;
      if (counts.truths++ === 0) firstTruth = row;
    } else if (isNumber(text)) {
      counts.numbers++;
      const assumed = mark ?? (convention.semicolons ? 'comma' : 'point');
      values[row] = parseCell(text, assumed);
      if (Number.isNaN(values[row])) fault ??= { row, message: describeBadCell(text, assumed) };
      else if (markShownBy(text) === 'either' && mark !== 'point' && !convention.semicolons) {
        fault ??= { row, message: describeAmbiguity(text), hint: AMBIGUITY_HINT };
      }
    } else {
      counts[DECORATED.some((form) => form.test(text)) ? 'numbers' : 'words']++;
      const hint = 'Correct it, or write NA for a missing value. If the column holds labels, start each with a letter.';
      fault ??= { row, message: describeBadCell(text, 'point'), hint };
    }
  }
  if (counts.words > counts.numbers + counts.truths) {
    const labels = lines.map((_, row) => cell(row)).map((text) => (MISSING_TEXT.test(text) ? null : text));
    return { name, type: 'text', values: labels };
  }
  if (counts.truths > 0 && values.some((value) => value !== 0 && value !== 1 && !Number.isNaN(value))) {
    fault ??= { row: firstTruth, message: describeBadCell(cell(firstTruth), 'point') };
  }
  if (!fault) return { name, type: 'number', values };
  const location = { file: path, line: lines[fault.row], hint: fault.hint };
  return { name, type: 'faulty', error: new InputError(`In the column ${quote(name)}: ${fault.message}`, location) };
}
