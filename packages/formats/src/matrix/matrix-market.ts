import { InputError } from '@ergode/kernel';
import { LineScanner } from '../line-scanner';
import { quote } from '../numbers';
import { lineAt } from '../text';
import { CoordinateBuilder, type CoordinateMatrix } from './coordinate';

const BANNER = /^[^\S\n]*%+[^\S\n]*MatrixMarket\b(.*)/im;
const MAX_SIDE = 2 ** 32 - 1;

/** The factor from an entry to its mirror image, which is 0 if the file lists both. */
const MIRRORS = new Map([
  ['general', 0],
  ['symmetric', 1],
  ['hermitian', 1],
  ['skew-symmetric', -1],
]);

interface Layout {
  readonly dense: boolean;
  readonly pattern: boolean;
  readonly mirror: number;
}

interface Shape {
  readonly rows: number;
  readonly columns: number;
  readonly entries: number;
}

export function isMatrixMarket(text: string): boolean {
  return BANNER.test(text);
}

function readBanner(path: string, text: string): Layout {
  const banner = BANNER.exec(text);
  const refusal = (message: string): InputError =>
    new InputError(message, {
      file: path,
      line: lineAt(text, banner?.index ?? 0),
      hint: 'The first line reads like "%%MatrixMarket matrix coordinate real general".',
    });
  if (!banner) throw refusal('The file has no Matrix Market banner.');
  const [object, format, field, symmetry] = banner[1].trim().toLowerCase().split(/\s+/);
  if (field === 'complex') throw refusal('The matrix is complex, and only real ones can be read.');
  const check = (word: string | undefined, known: string[]): void => {
    if (word && known.includes(word)) return;
    throw refusal(`The banner has ${word ? quote(word) : 'nothing'} in place of ${known.join(' or ')}.`);
  };
  check(object, ['matrix']);
  check(format, ['coordinate', 'array']);
  check(field, ['real', 'double', 'integer', 'unsigned-integer', ...(format === 'array' ? [] : ['pattern'])]);
  check(symmetry, [...MIRRORS.keys()]);
  return { dense: format === 'array', pattern: field === 'pattern', mirror: MIRRORS.get(symmetry) ?? 0 };
}

function expectFields(scanner: LineScanner, count: number, what: string): void {
  if (scanner.fields !== count)
    throw scanner.refusal(`Expected ${what}, but the line is ${quote(scanner.lineText())}.`);
}

function readShape(scanner: LineScanner, { dense, mirror }: Layout): Shape {
  if (!scanner.next()) throw scanner.refusal('The file is cut short: it ends before the size line.');
  expectFields(scanner, dense ? 2 : 3, `the numbers of ${dense ? 'rows and columns' : 'rows, columns and entries'}`);
  const [rows, columns] = [scanner.count(0), scanner.count(1)];
  if (Math.min(rows, columns) < 1 || Math.max(rows, columns) > MAX_SIDE) {
    throw scanner.refusal(`The size is ${rows} × ${columns}, but each side must be from 1 to ${MAX_SIDE}.`);
  }
  if (mirror !== 0 && rows !== columns) {
    throw scanner.refusal(`The banner states a symmetry, but a ${rows} × ${columns} matrix is not square.`);
  }
  if (!dense) return { rows, columns, entries: scanner.count(2) };
  return { rows, columns, entries: mirror === 0 ? rows * columns : (rows * (rows + mirror)) / 2 };
}

/** Gives a function that reads the current line's entry. An array runs down the columns of its lower triangle. */
function arrayEntries(
  scanner: LineScanner,
  { mirror }: Layout,
  shape: Shape,
  add: CoordinateBuilder['add'],
): () => void {
  const firstRow = (column: number): number => (mirror === 0 ? 0 : mirror > 0 ? column : column + 1);
  let column = 0;
  let row = firstRow(0);
  return () => {
    expectFields(scanner, 1, 'one value');
    add(row, column, scanner.real(0));
    if (++row === shape.rows) row = firstRow(++column);
  };
}

function coordinateEntries(
  scanner: LineScanner,
  { pattern, mirror }: Layout,
  { rows, columns }: Shape,
  add: CoordinateBuilder['add'],
): () => void {
  let triangle = 0;
  return () => {
    expectFields(scanner, pattern ? 2 : 3, pattern ? 'a row and a column' : 'a row, a column and a value');
    const row = scanner.count(0);
    const column = scanner.count(1);
    const value = pattern ? 1 : scanner.real(2);
    if (row < 1 || column < 1 || row > rows || column > columns) {
      throw scanner.refusal(
        `The entry (${row}, ${column}) lies outside the ${rows} × ${columns} matrix.`,
        'Matrix Market counts rows and columns from 1.',
      );
    }
    if (mirror < 0 && row === column && value !== 0) {
      throw scanner.refusal('The matrix is skew-symmetric, but this diagonal entry is not 0.');
    }
    triangle ||= Math.sign(row - column);
    if (mirror !== 0 && triangle * (row - column) < 0) {
      throw scanner.refusal(
        'The banner states a symmetry, but there are entries on both sides of the diagonal.',
        'List one triangle, or write "general" in the banner.',
      );
    }
    add(row - 1, column - 1, value);
  };
}

/** The exchange format of Boisvert, Pozo and Remington (1996). */
export function parseMatrixMarket(path: string, text: string): CoordinateMatrix {
  const layout = readBanner(path, text);
  const scanner = new LineScanner(path, text, '%#');
  const shape = readShape(scanner, layout);
  // An entry takes two characters or more, so a damaged count cannot claim much memory.
  const capacity = Math.min(shape.entries, Math.ceil(text.length / 2)) * (layout.mirror === 0 ? 1 : 2);
  const builder = new CoordinateBuilder(shape.rows, shape.columns, capacity);
  const readEntry = (layout.dense ? arrayEntries : coordinateEntries)(scanner, layout, shape, (row, column, value) => {
    builder.add(row, column, value);
    if (row !== column) builder.add(column, row, layout.mirror * value);
  });
  for (let count = 0; count < shape.entries; count++) {
    if (!scanner.next()) throw scanner.refusal(`The file is cut short: it has ${count} of ${shape.entries} entries.`);
    readEntry();
  }
  if (scanner.next()) throw scanner.refusal(`The size line calls for ${shape.entries} entries, but there are more.`);
  return builder.build();
}
