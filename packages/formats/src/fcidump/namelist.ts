import { InputError } from '@ergode/kernel';
import { quote } from '../numbers';
import { lineAt } from '../text';

/** No list in a header is longer. This keeps a damaged repeat count from filling the memory. */
const MAX_LIST_LENGTH = 100_000;

interface Entry {
  readonly line: number;
  readonly values: string[];
}

/** The Fortran namelist that opens an FCIDUMP file. Keys are asked for in upper case. */
export class Namelist {
  /** The position just after the terminator. */
  readonly end: number;
  private readonly firstLine: number;
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly path: string,
    text: string,
  ) {
    const opening = /^[^\S\n]*[&$][^\S\n]*FCI\b/im.exec(text);
    if (!opening) {
      throw new InputError(
        /\S/.test(text) ? 'This is not an FCIDUMP file: it has no header that opens with &FCI.' : 'The file is empty.',
        { file: path, line: 1 },
      );
    }
    this.firstLine = lineAt(text, opening.index);
    this.end = this.readEntries(text, opening.index + opening[0].length);
  }

  /** The line of a key, or of the header if the key is absent. */
  lineOf(key: string): number {
    return this.entries.get(key)?.line ?? this.firstLine;
  }

  refusal(key: string, message: string, hint?: string): InputError {
    return new InputError(message, { file: this.path, line: this.lineOf(key), hint });
  }

  integers(key: string): number[] | undefined {
    const values = this.entries.get(key)?.values;
    if (!values) return undefined;
    return Array.from(values, (value = '') => {
      if (!/^[+-]?\d+$/.test(value)) throw this.refusal(key, `${key} must hold whole numbers, not ${quote(value)}.`);
      return Number(value);
    });
  }

  integer(key: string): number | undefined {
    const values = this.integers(key);
    if (values && values.length !== 1) {
      throw this.refusal(key, `${key} must be one whole number, but has ${values.length} values.`);
    }
    return values?.[0];
  }

  /** A logical, or a number that stands for one. False if absent. */
  flag(key: string): boolean {
    const value = this.entries.get(key)?.values.join(',') ?? 'F';
    if (/^(\.?t(rue)?\.?|1)$/i.test(value)) return true;
    if (/^(\.?f(alse)?\.?|0)$/i.test(value)) return false;
    throw this.refusal(key, `${key} must be true or false, not ${quote(value)}.`);
  }

  private readEntries(text: string, start: number): number {
    const tokens =
      /[!#].*|(?<end>\/|[&$](?:[^\S\n]*END\b)?)|(?<key>[a-z]\w*)\s*(?:\(\s*(?<from>\d+)[\d\s:]*\)\s*)?=|(?:(?<repeat>\d+)\*)?(?<value>'[^'\n]*'|"[^"\n]*"|[^\s,/&$!]+)/gi;
    tokens.lastIndex = start;
    let values: string[] = [];
    let at = 0;
    for (let token = tokens.exec(text); token?.groups && at <= MAX_LIST_LENGTH; token = tokens.exec(text)) {
      const { end, key, from, repeat, value } = token.groups as Partial<Record<string, string>>;
      if (end) return tokens.lastIndex;
      if (key) {
        // KEY(3)= goes on with a list from its third place.
        values = (from && this.entries.get(key.toUpperCase())?.values) || [];
        at = Math.max(0, Number(from ?? 1) - 1);
        this.entries.set(key.toUpperCase(), { line: lineAt(text, token.index), values });
      } else if (value) {
        for (let left = Number(repeat ?? 1); left > 0 && at <= MAX_LIST_LENGTH; left--) values[at++] = value;
      }
    }
    throw new InputError('The header never ends, so the file is damaged or cut short.', {
      file: this.path,
      line: this.firstLine,
      hint: 'A header ends with / or &END.',
    });
  }
}
