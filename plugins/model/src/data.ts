import { checkVariableNames, isName, nameHint } from '@ergode/expression';
import { type Column, isStanJson, readMatrix, readStanJson, readTable, type Table } from '@ergode/formats';
import { InputError, type InputFile } from '@ergode/kernel';
import type { Program } from './code/program';
import type { Data } from './language/values';
import { type DataSource, type DataValue, entriesOf, type ModelOptions } from './options';

/** Each is checked when it is asked for. */
type Entry = readonly [name: string, read: () => Data];

type Warn = (message: string) => void;

/** A heading such as `Sepal.Length` or `age (years)` as a name. */
function asName(heading: string): string {
  if (isName(heading)) return heading;
  const name = heading.replace(/^[^\p{L}\d_]+|[^\p{L}\p{M}\d_]+$/gu, '').replace(/[^\p{L}\p{M}\d_]+/gu, '_');
  return isName(name) ? name : `_${name}`;
}

/** Two labels that differ only in case, spaces or invisible characters, and so were probably meant as one. */
function lookalikes(labels: Iterable<string>): [string, string] | undefined {
  const seen = new Map<string, string>();
  for (const label of labels) {
    const plain = label.toLowerCase().replace(/[\s\p{Cc}\p{Cf}]/gu, '');
    const earlier = seen.get(plain);
    if (earlier !== undefined) return [earlier, label];
    seen.set(plain, label);
  }
  return undefined;
}

/** Text is coded 1, 2, … in order of first appearance. */
function numbersOf({ path, lines }: Table, column: Column, warn: Warn): Float64Array {
  if (column.type === 'faulty') throw column.error;
  const missing = column.type === 'text' ? column.values.indexOf(null) : column.values.findIndex(Number.isNaN);
  if (missing >= 0) {
    throw new InputError(`The column ${JSON.stringify(column.name)} has no value in this row, and the model uses it.`, {
      file: path,
      line: lines[missing],
      hint: 'Fill the cell in, or remove the row.',
    });
  }
  if (column.type === 'number') return column.values;
  const codes = new Map<string | null, number>();
  for (const label of column.values) if (!codes.has(label)) codes.set(label, codes.size + 1);
  const pair = lookalikes(codes.keys() as Iterable<string>)?.map((label) => JSON.stringify(label));
  if (pair) warn(`In the column ${JSON.stringify(column.name)} of ${path}, ${pair.join(' and ')} count as two groups.`);
  return Float64Array.from(column.values, (label) => codes.get(label) as number);
}

class DataReader {
  private readonly tables = new Map<string, Table>();

  constructor(
    private readonly program: Program,
    private readonly warn: Warn,
  ) {}

  entries(source: DataSource, option: string): Entry[] {
    const { file } = source as { file?: Partial<InputFile> };
    if (typeof file?.bytes === 'function') return this.inFile(file as InputFile);
    return entriesOf(source as Record<string, DataValue>).map(([name, value]) => {
      checkVariableNames([name], option);
      const data = this.inline(value, `${option}.${name}`);
      return [name, () => data];
    });
  }

  private table(file: InputFile): Table {
    const table = this.tables.get(file.path) ?? readTable(file);
    this.tables.set(file.path, table);
    return table;
  }

  private inFile(file: InputFile): Entry[] {
    if (isStanJson(file)) {
      return [...readStanJson(file)].map(([name, entry]) => [
        name,
        () => {
          if (entry instanceof InputError) throw entry;
          if (entry.shape.length <= 2) return entry;
          const cause = `${JSON.stringify(name)} has ${entry.shape.length} dimensions, and a model takes at most two.`;
          throw new InputError(cause, { file: file.path, line: entry.line });
        },
      ]);
    }
    const table = this.table(file);
    return table.columns.map((column) => [
      column.name,
      () => ({ shape: [table.rows], values: numbersOf(table, column, this.warn) }),
    ]);
  }

  private inline(value: DataValue, option: string): Data {
    if (typeof value === 'number') return { shape: [], values: Float64Array.of(value) };
    if (!Array.isArray(value)) {
      return value.columns ? this.columns(value.file, value.columns, `${option}.columns`) : this.matrix(value.file);
    }
    const shape = Array.isArray(value[0]) ? [value.length, value[0].length] : [value.length];
    return { shape, values: Float64Array.from(value.flat()) };
  }

  private matrix(file: InputFile): Data {
    const { rows, columns, rowIndex, columnIndex, values: nonzeros } = readMatrix(file);
    this.program.expectRoom(8 * rows * columns);
    const values = new Float64Array(rows * columns);
    nonzeros.forEach((value, k) => (values[rowIndex[k] * columns + columnIndex[k]] = value));
    return { shape: [rows, columns], values };
  }

  private columns(file: InputFile, wanted: readonly string[], option: string): Data {
    const table = this.table(file);
    const values = new Float64Array(table.rows * wanted.length);
    wanted.forEach((heading, j) => {
      const column =
        table.columns.find(({ name }) => name === heading.normalize()) ??
        table.columns.find(({ name }) => asName(name) === heading);
      if (!column) {
        const hint = nameHint(
          heading,
          table.columns.map(({ name }) => name),
          'columns',
        );
        throw new InputError(`${file.path} has no column ${JSON.stringify(heading)}.`, {
          option: `${option}.${j}`,
          hint,
        });
      }
      numbersOf(table, column, this.warn).forEach((value, i) => (values[i * wanted.length + j] = value));
    });
    return { shape: [table.rows, wanted.length], values };
  }
}

/** The data by name. A faulty column or variable of a file is refused only if it is asked for. */
export function readData(given: ModelOptions['data'], program: Program, warn: Warn): Map<string, () => Data> {
  const reader = new DataReader(program, warn);
  const data = new Map<string, () => Data>();
  const homes = new Map<string, number>();
  (Array.isArray(given) ? given : given ? [given] : []).forEach((source, k) => {
    const option = Array.isArray(given) ? `data.${k}` : 'data';
    const entries = reader.entries(source, option);
    for (const [name, read] of entries.filter(([name]) => isName(name))) {
      const home = homes.get(name);
      if (home !== undefined) {
        throw new InputError(`"${name}" is given twice, in sources ${home + 1} and ${k + 1} of the data.`, { option });
      }
      homes.set(name, k);
      data.set(name, read);
    }
    for (const [heading, read] of entries.filter(([name]) => !isName(name))) {
      const name = asName(heading);
      if (homes.has(name)) continue;
      const ambiguous = (): never => {
        throw new InputError(`"${name}" could be either of two headings in the data.`, {
          option,
          hint: 'Rename one of them.',
        });
      };
      data.set(name, data.has(name) ? ambiguous : read);
    }
  });
  return data;
}
