import { InputError, type InputFile } from '@ergode/kernel';
import { atomicNumber } from './atoms/elements';
import { describeBadNumber, parseReal, quote } from './numbers';
import { decodeText } from './text';

/** One radial function: a sum of normalised primitives. */
export interface Contraction {
  /** The angular momentum. */
  readonly l: number;
  readonly exponents: readonly number[];
  readonly coefficients: readonly number[];
}

export interface BasisSet {
  /** Whether a d shell has six functions instead of five, and so on. */
  readonly cartesian: boolean;
  /** By atomic number. */
  readonly elements: ReadonlyMap<number, readonly Contraction[]>;
  /** Why an element cannot be used. A library of many elements is still good for the others. */
  readonly faults: ReadonlyMap<number, InputError>;
}

interface Line {
  readonly fields: readonly string[];
  readonly number: number;
}

const LAYOUT =
  'A Gaussian-format basis has "O 0", then shells such as "S 3 1.00" with a line for each primitive, then "****".';

class Lines {
  private at = 0;
  readonly all: readonly Line[];

  constructor(private readonly file: InputFile) {
    this.all = decodeText(file)
      .split('\n')
      .map((text, index) => ({ fields: text.replace(/[!#].*/, '').match(/\S+/g) ?? [], number: index + 1 }))
      .filter(({ fields }) => fields.length > 0);
  }

  peek(): Line | undefined {
    return this.all[this.at];
  }

  take(): Line | undefined {
    return this.all[this.at++];
  }

  skipTo(wanted: (line: Line) => boolean): void {
    while (this.at < this.all.length && !wanted(this.all[this.at])) this.at++;
  }

  refuse(cause: string, line: Line | undefined, hint = LAYOUT): InputError {
    return new InputError(cause, { file: this.file.path, line: line?.number, hint });
  }
}

const textOf = ({ fields }: Line): string => fields.join(' ');
const isSeparator = ({ fields }: Line): boolean => /^(\*{2,}|\+{4})$/.test(fields[0]);

/** The elements that a line such as `O 0`, `-O` or `C N O 0` opens. */
function elementsOf({ fields }: Line): number[] | undefined {
  const labels = fields.length > 1 && fields.at(-1) === '0' ? fields.slice(0, -1) : fields;
  const numbers = labels.map((label) => (/^-?[a-z]+$/i.test(label) && atomicNumber(label.replace('-', ''))) || 0);
  return numbers.includes(0) ? undefined : numbers;
}

/** The angular momenta of a shell type such as `D`, `SP` or `L=7`. */
function momentaOf(type: string, letters: string): number[] | undefined {
  if (/^L=1?\d$/.test(type)) return [Number(type.slice(2))];
  return /^(SP|SPD|.)$/.test(type) && letters.includes(type) ? [...type].map((c) => letters.indexOf(c)) : undefined;
}

function readShell(lines: Lines, header: Line, letters: string): Contraction[] {
  const momenta = momentaOf(header.fields[0].toUpperCase(), letters);
  const [count, scale = 1] = header.fields.slice(1).map(parseReal);
  if (!momenta || !Number.isInteger(count) || count < 1 || !(scale >= 0)) {
    throw lines.refuse(`Expected a shell such as "S 3 1.00", or "****", but found ${quote(textOf(header))}.`, header);
  }
  const rows: number[][] = [];
  while (rows.length < count) {
    const line = lines.peek();
    if (!line || isSeparator(line) || momentaOf(line.fields[0].toUpperCase(), letters)) {
      throw lines.refuse(`This shell announces ${count} primitives, but lists ${rows.length}.`, header);
    }
    lines.take();
    const row = line.fields.map(parseReal);
    if (row.some(Number.isNaN)) throw lines.refuse(describeBadNumber(line.fields[row.findIndex(Number.isNaN)]), line);
    if (row.length !== momenta.length + 1) {
      const wanted = momenta.length === 1 ? 'a coefficient' : `${momenta.length} coefficients`;
      throw lines.refuse(`Expected an exponent and ${wanted}, but found ${quote(textOf(line))}.`, line);
    }
    if (row[0] <= 0) throw lines.refuse(`The exponent ${line.fields[0]} is not positive.`, line);
    rows.push(row);
  }
  const exponents = rows.map(([exponent]) => exponent * (scale || 1) ** 2);
  return momenta
    .map((l, column) => ({ l, exponents, coefficients: rows.map((row) => row[column + 1]) }))
    .filter(({ coefficients }) => coefficients.some((coefficient) => coefficient !== 0));
}

/** The shells up to the next separator. */
function readElement(lines: Lines, opening: Line, letters: string): Contraction[] {
  // A potential starts with a line such as `I-ECP 3 28`.
  if (/^[a-z]+[-_]\S+ \d+ \d+$/i.test(textOf(lines.peek() ?? opening))) {
    const cause = `The basis gives ${opening.fields[0]} an effective core potential, which is not supported.`;
    throw lines.refuse(cause, opening, 'Use an all-electron basis.');
  }
  const shells: Contraction[] = [];
  for (let header = lines.take(); header; header = lines.take()) {
    if (isSeparator(header)) return shells;
    shells.push(...readShell(lines, header, letters));
  }
  throw lines.refuse('The last element has no closing "****", so the file may be cut short.', opening);
}

/**
 * Reads a basis set in Gaussian's format, with Psi4's optional first line `cartesian` or `spherical`.
 * Titles between the elements are skipped.
 */
export function readGbs(file: InputFile): BasisSet {
  const lines = new Lines(file);
  // After I, some files go on with J and others with K.
  const letters = lines.all.some((line) => /^j \d/i.test(textOf(line))) ? 'SPDFGHIJKLM' : 'SPDFGHIKLM';
  const elements = new Map<number, Contraction[]>();
  const faults = new Map<number, InputError>();
  let cartesian = false;
  for (let line = lines.take(); line; line = lines.take()) {
    if (/^(cartesian|spherical)$/i.test(textOf(line))) cartesian = /^c/i.test(textOf(line));
    const numbers = elementsOf(line);
    if (!numbers) continue;
    try {
      const shells = readElement(lines, line, letters);
      // Gaussian adds a second block for an element to its first.
      for (const number of numbers) elements.set(number, [...(elements.get(number) ?? []), ...shells]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const number of numbers) faults.set(number, faults.get(number) ?? error);
      lines.skipTo((next) => isSeparator(next) || (next.fields[1] === '0' && elementsOf(next) !== undefined));
    }
  }
  if (elements.size > 0) return { cartesian, elements, faults };
  throw [...faults.values()][0] ?? lines.refuse('The file has no basis functions in Gaussian format.', undefined);
}
