import { describeBadNumber, parseReal, quote } from '../numbers';

const DIGIT_GROUPS = {
  point: /^[-+\u2212]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?$/,
  comma: /^[-+\u2212]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};

export type DecimalMark = keyof typeof DIGIT_GROUPS;

export const AMBIGUITY_HINT = 'Write numbers with a decimal point and no thousands separator.';

/** A finite number, whose thousands may be grouped. NaN for anything else. */
export function parseCell(cell: string, mark: DecimalMark): number {
  const digits = DIGIT_GROUPS[mark].test(cell) ? cell.replace(mark === 'point' ? /[,'’\s]/g : /[.'’\s]/g, '') : cell;
  if (mark === 'point') return parseReal(digits);
  return digits.includes('.') ? NaN : parseReal(digits.replace(',', '.'));
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(parseCell(cell, 'point')) || !Number.isNaN(parseCell(cell, 'comma'));
}

/** The one mark that can explain a cell, or `either` if the two give different numbers. */
export function markShownBy(cell: string): DecimalMark | 'either' | undefined {
  if (!cell.includes('.') && !cell.includes(',')) return undefined;
  const [point, comma] = [parseCell(cell, 'point'), parseCell(cell, 'comma')];
  if (Number.isNaN(point)) return Number.isNaN(comma) ? undefined : 'comma';
  return Number.isNaN(comma) ? 'point' : 'either';
}

export function describeAmbiguity(cell: string): string {
  return `${quote(cell)} could be ${parseCell(cell, 'comma')} or ${parseCell(cell, 'point')}.`;
}

/** Says why `parseCell` gave NaN. */
export function describeBadCell(cell: string, mark: DecimalMark): string {
  if (!isNumber(cell)) return describeBadNumber(cell);
  return `${quote(cell)} lacks the decimal ${mark} that other numbers in the file have.`;
}

/** Words, as opposed to a number, a mistyped number, or a mark for a missing one. */
export function isLabel(cell: string): boolean {
  if (/^[-+]?(nan|inf(inity)?|n\/?a|null|none|#.*[!?]|#n\/a)$/i.test(cell)) return false;
  return /\p{L}/u.test(cell) && !/^[-+\u2212(]?[.,]?\d\S*$/.test(cell);
}

/** A line drawn under a header. */
export function isRule(cell: string): boolean {
  return /^[-=_]{2,}$/.test(cell);
}
