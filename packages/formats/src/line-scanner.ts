import { InputError } from '@ergode/kernel';
import { describeBadNumber, parseReal, quote } from './numbers';
import { lineAt } from './text';

const NEWLINE = 10;
const SPACE = 32;
const NO_BREAK_SPACE = 160;
const PLUS = 43;
const ZERO = 48;
/** Fields past these are counted but cannot be read. */
const MAX_FIELDS = 8;

/** Walks through lines of blank-separated fields, making no array and no string but for real numbers. */
export class LineScanner {
  /** The current line, from 1. */
  line: number;
  /** The number of fields on it. */
  fields = 0;
  private lineStart = 0;
  private readonly starts = new Int32Array(MAX_FIELDS);
  private readonly ends = new Int32Array(MAX_FIELDS);

  /** A field that starts with one of `commentMarks` (from `!#%`) starts a comment, which runs to the end of its line. */
  constructor(
    private readonly path: string,
    private readonly text: string,
    private readonly commentMarks: string,
    private position = 0,
  ) {
    this.line = lineAt(text, position) - 1;
  }

  /** Moves to the next line that has a field. At the end it gives false, and `line` stays on the last such line. */
  next(): boolean {
    const { text, starts, ends } = this;
    let at = this.position;
    for (let line = this.line + 1; at < text.length; line++) {
      const lineStart = at;
      let lineEnd = text.indexOf('\n', at);
      if (lineEnd < 0) lineEnd = text.length;
      let fields = 0;
      for (; at < lineEnd; at++) {
        let code = text.charCodeAt(at);
        if (code <= SPACE || code === NO_BREAK_SPACE) continue;
        if (code < PLUS && this.commentMarks.includes(text[at])) break;
        const start = at;
        while (code > SPACE && code !== NO_BREAK_SPACE) code = ++at < lineEnd ? text.charCodeAt(at) : NEWLINE;
        if (fields < MAX_FIELDS) {
          starts[fields] = start;
          ends[fields] = at;
        }
        fields++;
      }
      at = lineEnd + 1;
      if (fields === 0) continue;
      this.line = line;
      this.fields = fields;
      this.lineStart = lineStart;
      this.position = at;
      return true;
    }
    return false;
  }

  lineText(): string {
    return this.text.slice(this.lineStart, this.position).trim();
  }

  startsWith(character: string): boolean {
    return this.text[this.starts[0]] === character;
  }

  field(index: number): string {
    return this.text.slice(this.starts[index], this.ends[index]);
  }

  real(index: number): number {
    const value = parseReal(this.field(index));
    if (Number.isNaN(value)) throw this.refusal(describeBadNumber(this.field(index)));
    return value;
  }

  /** A whole number from 0 up. */
  count(index: number): number {
    let value = 0;
    for (let at = this.starts[index]; at < this.ends[index]; at++) {
      const digit = this.text.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) return this.countInRealForm(index);
      value = 10 * value + digit;
    }
    return value;
  }

  refusal(message: string, hint?: string): InputError {
    return new InputError(message, { file: this.path, line: this.line, hint });
  }

  /** NumPy's `savetxt` writes indices as 1.000e+00. */
  private countInRealForm(index: number): number {
    const value = parseReal(this.field(index));
    if (Number.isInteger(value) && value >= 0) return value;
    throw this.refusal(`Expected a whole number from 0 up, but found ${quote(this.field(index))}.`);
  }
}
