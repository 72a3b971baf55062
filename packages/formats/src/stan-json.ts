import { InputError, type InputFile } from '@ergode/kernel';
import { quote } from './numbers';
import { decodeText, lineAt } from './text';

/** A number, or nested lists of them. */
export interface StanVariable {
  /** Empty for a number. */
  readonly shape: readonly number[];
  /** The last index runs fastest. */
  readonly values: Float64Array;
  /** Where its name stands, from 1. */
  readonly line: number;
}

const BLANKS = /\s*/y;
const STRING = /"(?:[^"\\\n]|\\.)*"/y;
const WORD = /[^\s,:[\]{}"]+/y;
const FLAT_LIST = /\[[-+.,\deE \t\n]*\]/y;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const MOST_NESTING = 64;

/** Stan writes the numbers that JSON lacks as words, with or without quotes. R and Python write truth values. */
function numberOf(word: string): number | undefined {
  if (NUMBER.test(word)) return Number(word);
  if (/^[-+]?inf(inity)?$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  if (/^(true|false)$/i.test(word)) return Number(word.length === 4);
  return /^nan$/i.test(word) ? NaN : undefined;
}

class Reader {
  private at = 0;
  private name = '';
  private numbers: number[] = [];
  /** The first thing that keeps the variable being read from being an array of numbers. */
  private fault?: { readonly cause: string; readonly at: number };
  private counted = { at: 0, line: 1 };

  constructor(
    private readonly path: string,
    private readonly text: string,
  ) {}

  variables(): Map<string, StanVariable | InputError> {
    const variables = new Map<string, StanVariable | InputError>();
    if (this.peek() !== '{')
      throw this.unexpected('"{"', 'The data are one object, such as {"N": 2, "y": [1.5, 0.3]}.');
    this.members((name, line) => {
      if (variables.has(name)) throw new InputError(`${quote(name)} is given twice.`, { file: this.path, line });
      [this.name, this.numbers] = [name, []];
      const shape = this.value(0);
      const { fault } = this;
      const refusal = fault && new InputError(fault.cause, { file: this.path, line: this.lineOf(fault.at) });
      variables.set(name, refusal ?? { shape, values: Float64Array.from(this.numbers), line });
      this.fault = undefined;
    });
    if (this.peek() !== '') throw this.unexpected('the end of the file');
    return variables;
  }

  /** Counts on from the last place asked for, so that a file of many variables is passed once. */
  private lineOf(at: number): number {
    if (at < this.counted.at) return lineAt(this.text, at);
    const line = this.counted.line + lineAt(this.text.slice(this.counted.at, at), Infinity) - 1;
    this.counted = { at, line };
    return line;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private peek(): string {
    this.match(BLANKS);
    return this.text.charAt(this.at);
  }

  private accept(symbol: string): boolean {
    const found = this.peek() === symbol;
    if (found) this.at++;
    return found;
  }

  private unexpected(wanted: string, hint?: string): InputError {
    const rest = this.text.slice(this.at, this.at + 20).split('\n')[0];
    const found = rest === '' ? 'the file ends' : `found ${quote(rest)}`;
    return new InputError(`This is not valid JSON: expected ${wanted}, but ${found}.`, {
      file: this.path,
      line: this.lineOf(Math.min(this.at, this.text.trimEnd().length)),
      hint: hint ?? (rest === '' ? 'It may have been cut short.' : undefined),
    });
  }

  private string(): string | undefined {
    const start = this.at;
    const found = this.match(STRING);
    try {
      return found && (JSON.parse(found) as string);
    } catch {
      this.at = start;
      return undefined;
    }
  }

  /** Reads the items after an opening bracket. A comma may follow the last. */
  private items(closing: string, item: () => void): void {
    this.at++;
    while (!this.accept(closing)) {
      item();
      if (!this.accept(',') && this.peek() !== closing) throw this.unexpected(`"," or "${closing}"`);
    }
  }

  private members(member: (name: string, line: number) => void): void {
    this.items('}', () => {
      const line = this.lineOf(this.at);
      const name = this.string();
      if (name === undefined) throw this.unexpected('a name in double quotes');
      if (!this.accept(':')) throw this.unexpected('":"');
      member(name.trim().normalize(), line);
    });
  }

  private blame(cause: string, at: number): void {
    this.fault ??= { cause: `${quote(this.name)} ${cause}.`, at };
  }

  /** Most of a large file is lists of plain numbers, which the built-in parser reads several times faster. */
  private flatList(): number[] | undefined {
    const start = this.at;
    try {
      const list = JSON.parse(this.match(FLAT_LIST) ?? 'null') as number[] | null;
      for (const value of list ?? []) this.numbers.push(value);
      return list ? [list.length] : undefined;
    } catch {
      this.at = start;
      return undefined;
    }
  }

  private list(depth: number): number[] {
    let first: number[] | undefined;
    let count = 0;
    this.items(']', () => {
      const start = this.at;
      const shape = this.value(depth + 1);
      first ??= shape;
      count++;
      if (shape.length === first.length && shape.every((length, k) => length === first?.[k])) return;
      const [found, expected] = [shape, first].map((each) =>
        each.length ? `a list of ${each.join(' × ')}` : 'a number',
      );
      this.blame(`is not rectangular: item ${count} is ${found}, but item 1 is ${expected}`, start);
    });
    return [count, ...(first ?? [])];
  }

  /** Gives the shape. */
  private value(depth: number): number[] {
    const next = this.peek();
    const start = this.at;
    if (depth > MOST_NESTING) throw this.unexpected(`at most ${MOST_NESTING} levels of brackets`);
    if (next === '[') return this.flatList() ?? this.list(depth);
    if (next === '{') {
      this.blame('holds an object, where numbers are expected', start);
      this.members(() => this.value(depth + 1));
      return [];
    }
    const word = next === '"' ? this.string() : this.match(WORD);
    const value = word === undefined ? undefined : numberOf(word.trim());
    if (value !== undefined) this.numbers.push(value);
    else if (word !== undefined && /^(null|NA|)$/.test(word)) this.blame('has a missing value', start);
    else if (word !== undefined && next === '"')
      this.blame(`holds the text ${quote(word)}, where a number is expected`, start);
    else {
      this.at = start;
      throw this.unexpected('a number or a list');
    }
    return [];
  }
}

/** By its name, or failing that by its first character. */
export function isStanJson(file: InputFile): boolean {
  return /\.json$/i.test(file.path) || (!/\.[ct]sv$/i.test(file.path) && decodeText(file).trimStart().startsWith('{'));
}

/** Reads Stan's JSON data. A variable that is no array of numbers is kept as its refusal, for whoever needs it. */
export function readStanJson(file: InputFile): Map<string, StanVariable | InputError> {
  return new Reader(file.path, decodeText(file)).variables();
}
