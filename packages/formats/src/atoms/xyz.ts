import { InputError, type InputFile, type InputLocation } from '@ergode/kernel';
import { describeBadNumber, parseReal, quote } from '../numbers';
import { decodeText } from '../text';
import { type Atoms, toBohr, type Vector3 } from './atoms';
import { atomicNumber, ELEMENT_HINT, ELEMENT_SYMBOLS } from './elements';
import { type Columns, readCell, readColumns } from './xyz-comment';

interface Row {
  readonly text: string;
  readonly fields: readonly string[];
  readonly line: number;
}

const LAYOUT = 'An XYZ file has the number of atoms, a comment line, and then "element x y z" for each atom.';

/** Commas separate only where they cannot be decimal marks. */
function fieldsOf(text: string): string[] {
  const fields = text.split(/[\s;]+/).filter(Boolean);
  const commasSeparate = fields.length < 4 || fields[0].endsWith(',');
  return commasSeparate ? text.split(/[\s;,]+/).filter(Boolean) : fields;
}

const isCount = ({ text }: Row): boolean => /^\d+(\s+[^\s\d+.-].*|[\s,;]*)$/.test(text);

function isAtom({ fields }: Row): boolean {
  return atomicNumber(fields[0]) !== undefined && [1, 2, 3].every((at) => !Number.isNaN(parseReal(fields[at] ?? '')));
}

/** GAMESS puts the nuclear charge between the element and x. */
function plainColumns(rows: readonly Row[]): Columns {
  const charged = rows.every(({ fields }) => fields.length === 5 && parseReal(fields[1]) === atomicNumber(fields[0]));
  return { element: 0, position: charged && rows.every(({ fields }) => /^\d+(\.0)?$/.test(fields[1])) ? 2 : 1 };
}

function readAtom({ text, fields }: Row, columns: Columns, location: InputLocation): [number, Vector3] {
  if (fields.length < Math.max(columns.element + 1, columns.position + 3)) {
    throw new InputError(`Expected an element and three coordinates, but found ${quote(text)}.`, {
      ...location,
      hint: LAYOUT,
    });
  }
  const number = atomicNumber(fields[columns.element]);
  if (number === undefined) {
    throw new InputError(`${quote(fields[columns.element])} is not an element.`, { ...location, hint: ELEMENT_HINT });
  }
  const coordinates = fields.slice(columns.position, columns.position + 3);
  const bad = coordinates.find((field) => Number.isNaN(parseReal(field)));
  if (bad !== undefined) throw new InputError(describeBadNumber(bad), location);
  return [number, toBohr(coordinates.map(parseReal))];
}

/** Finds the comment line and the atoms' rows. The comment line, or both header lines, may be missing. */
function splitHeader(rows: readonly Row[], file: string): { comment?: Row; body: readonly Row[] } {
  const [first, ...rest] = rows;
  if (isAtom(first)) return { body: rows };
  const location = { file, line: first.line, hint: LAYOUT };
  if (!isCount(first)) throw new InputError(`Expected the number of atoms, but found ${quote(first.text)}.`, location);
  const count = parseInt(first.text);
  if (count === 0) throw new InputError('The file has no atoms.', location);
  // After a blank line, a row is the comment only if it is no atom and there is a row to spare.
  const [adjacent, spare] = [rest[0]?.line === first.line + 1, rest.length > count];
  const commented = adjacent ? spare || !isAtom(rest[0]) : spare && !isAtom(rest[0]);
  const body = rest.slice(commented ? 1 : 0).filter(({ text }) => !/^[#!]/.test(text));
  if (body.length > count && isCount(body[count])) {
    const hint = 'Save the one that you want in a file of its own.';
    throw new InputError('The file holds more than one geometry.', { file, line: body[count].line, hint });
  }
  const listed = Math.min(body.length, count) + body.slice(count).filter(isAtom).length;
  if (listed !== count) throw new InputError(`The file announces ${count} atoms, but lists ${listed}.`, location);
  if (commented && isAtom(rest[0])) {
    throw new InputError(`The file announces ${count} atoms, but its comment line reads as one more.`, location);
  }
  return { comment: commented ? rest[0] : undefined, body: body.slice(0, count) };
}

/** Reads one geometry in XYZ or extended XYZ format, in ångström. `lines` has the line of each atom. */
export function readXyz(file: InputFile): Atoms & { readonly lines: readonly number[] } {
  const rows = decodeText(file)
    .split('\n')
    .map((text, index): Row => ({ text: text.trim(), fields: fieldsOf(text), line: index + 1 }))
    .filter(({ fields }) => fields.length > 0);
  if (rows.length === 0) throw new InputError('The file is empty.', { file: file.path, hint: LAYOUT });
  const { comment, body } = splitHeader(rows, file.path);
  const at = ({ line }: Row): InputLocation => ({ file: file.path, line });
  const columns = (comment && readColumns(comment.text, at(comment))) ?? plainColumns(body);
  const cell = comment && readCell(comment.text, at(comment));
  const atoms = body.map((row) => readAtom(row, columns, at(row)));
  return {
    numbers: atoms.map(([number]) => number),
    symbols: atoms.map(([number]) => ELEMENT_SYMBOLS[number - 1]),
    positions: atoms.map(([, position]) => position),
    ...(cell && { cell }),
    lines: body.map(({ line }) => line),
  };
}
