import { InputError, nearestName } from '@ergode/kernel';

/** Text in the formula language, and where the user wrote it. */
export interface Source {
  readonly text: string;
  /** The option that holds the text, or names its file. */
  readonly option: string;
  /** Set if the text is a whole file. */
  readonly file?: string;
}

/** Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** The characters shown on each side of a fault. */
const EXCERPT = 40;
const MOST_NAMES_LISTED = 12;

/** The refusal "`cause` at column 7.", with the line and a caret under the hint. */
export function refusalAt(source: Source, { line, column }: Position, cause: string, hint?: string): InputError {
  const lines = source.text.trimEnd().split(/\r\n?|\n/);
  const place = lines.length > 1 ? `line ${line}, column ${column}` : `column ${column}`;
  const from = Math.max(0, column - 1 - EXCERPT);
  const excerpt = (lines[line - 1] ?? '').slice(from, column + EXCERPT).replace(/[\p{Cc}\p{Cf}]/gu, ' ');
  const advice = [excerpt, `${' '.repeat(column - 1 - from)}^`, ...(hint === undefined ? [] : [hint])];
  return new InputError(`${cause} at ${place}.`, {
    option: source.option,
    ...(source.file === undefined ? { textLine: line } : { file: source.file, line }),
    hint: advice.join('\n  '),
  });
}

/** Suggests the name nearest to `typed` if one is close, and lists the names if they are few. */
export function nameHint(typed: string, names: readonly string[], plural: string): string {
  const nearest = nearestName(typed, names);
  const shown = names.length > MOST_NAMES_LISTED && nearest !== undefined ? [] : names.slice(0, 8 * MOST_NAMES_LISTED);
  const guess = nearest === undefined ? '' : `Did you mean "${nearest}"? `;
  const list = `The ${plural} are: ${shown.join(', ')}${shown.length < names.length ? ', …' : '.'}`;
  return (guess + (shown.length > 0 ? list : '')).trim();
}
