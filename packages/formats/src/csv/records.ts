import { InputError } from '@ergode/kernel';

export interface Comment {
  readonly line: number;
  /** Trimmed, and without its mark. */
  readonly text: string;
}

/** Excel's way of naming the delimiter. */
export const DECLARATION = /^"?sep=(.)"?[^\S\n]*(?=\n)/i;
/** A spreadsheet's error values start with # too. */
const SPREADSHEET_ERROR = /^#(?:[A-Z/0]+[!?]|N\/A)/;
const QUOTE = 34;
const SPACE = 32;

function isBlank(code: number): boolean {
  return code <= SPACE || code === 160;
}

/**
 * The records of delimited text that hold something. Cells are stored as positions and cut out when asked for, so a
 * file of millions of cells needs no string for each.
 */
export class Records {
  readonly comments: Comment[] = [];
  /** The line on which each record starts, from 1. */
  readonly lines: number[] = [];
  /** Where each record starts in `bounds`, and where the last one ends. */
  private readonly firsts = [0];
  private bounds = new Int32Array(1024);
  private used = 0;
  private line = 1;

  /** A space as `delimiter` stands for any run of blanks. A line that starts with one of `commentMarks` is a comment. */
  constructor(
    private readonly path: string,
    private readonly text: string,
    readonly delimiter: string,
    commentMarks: string,
  ) {
    for (let at = DECLARATION.exec(text)?.[0].length ?? 0; at < text.length; at++, this.line++) {
      const end = this.lineEnd(at);
      const content = text.slice(at, end).trimStart();
      // A spreadsheet quotes a comment that holds the delimiter.
      const opening = content.startsWith('"# ') ? 1 : 0;
      if (content !== '' && commentMarks.includes(content[opening]) && !SPREADSHEET_ERROR.test(content)) {
        this.comments.push({ line: this.line, text: content.slice(opening + 1).trim() });
        at = end;
      } else at = this.scanRecord(at, end);
    }
  }

  get length(): number {
    return this.lines.length;
  }

  width(record: number): number {
    return (this.firsts[record + 1] - this.firsts[record]) / 2;
  }

  /** Trimmed and unquoted. It is empty past the end of the record. */
  cell(record: number, place: number): string {
    const at = this.firsts[record] + 2 * place;
    if (at >= this.firsts[record + 1]) return '';
    const start = this.bounds[at];
    if (start >= 0) return this.text.slice(start, this.bounds[at + 1]);
    return this.text
      .slice(-start, this.bounds[at + 1])
      .replaceAll('""', '"')
      .trim();
  }

  isQuoted(record: number, place: number): boolean {
    return this.bounds[this.firsts[record] + 2 * place] < 0;
  }

  cells(record: number): string[] {
    return Array.from({ length: this.width(record) }, (_, place) => this.cell(record, place));
  }

  private lineEnd(from: number): number {
    const end = this.text.indexOf('\n', from);
    return end < 0 ? this.text.length : end;
  }

  /** Gives the end of the record's last line. */
  private scanRecord(at: number, end: number): number {
    const { text, line } = this;
    const delimiter = this.delimiter.charCodeAt(0);
    const byBlanks = delimiter === SPACE;
    const skipBlanks = (from: number): number => {
      while (from < end && isBlank(text.charCodeAt(from)) && (byBlanks || text.charCodeAt(from) !== delimiter)) from++;
      return from;
    };
    let filled = false;
    for (; at <= end; at++) {
      let start = (at = skipBlanks(at));
      if (byBlanks && at === end) break;
      if (text.charCodeAt(at) === QUOTE) {
        const close = this.closingQuote(at);
        for (; end < close; this.line++) end = this.lineEnd(end + 1);
        at = byBlanks ? close + 1 : skipBlanks(close + 1);
        if (at === end || text.charCodeAt(at) === delimiter || (byBlanks && isBlank(text.charCodeAt(at)))) {
          // A negative start marks a quoted cell.
          this.push(-++start, close);
          filled ||= text.slice(start, close).trim() !== '';
          continue;
        }
        if (this.line > line) throw this.unclosed(line);
      }
      if (byBlanks) while (at < end && !isBlank(text.charCodeAt(at))) at++;
      else while (at < end && text.charCodeAt(at) !== delimiter) at++;
      let last = at;
      while (last > start && isBlank(text.charCodeAt(last - 1))) last--;
      this.push(start, last);
      filled ||= last > start;
    }
    if (filled) {
      this.lines.push(line);
      this.firsts.push(this.used);
    } else this.used = this.firsts[this.length];
    return end;
  }

  private closingQuote(open: number): number {
    let at = this.text.indexOf('"', open + 1);
    while (at >= 0 && this.text.charCodeAt(at + 1) === QUOTE) at = this.text.indexOf('"', at + 2);
    if (at < 0) throw this.unclosed(this.line);
    return at;
  }

  private unclosed(line: number): InputError {
    return new InputError('The CSV is malformed: a quote on this line is not closed.', { file: this.path, line });
  }

  private push(start: number, end: number): void {
    if (this.used === this.bounds.length) {
      const larger = new Int32Array(2 * this.used);
      larger.set(this.bounds);
      this.bounds = larger;
    }
    this.bounds[this.used++] = start;
    this.bounds[this.used++] = end;
  }
}
