import { InputError, type InputFile } from '@ergode/kernel';
import { decodeText } from '../text';
import { type CoordinateMatrix, matrixFromRows } from './coordinate';
import { parseCsvRows } from './csv';
import { isMatrixMarket, parseMatrixMarket } from './matrix-market';

/** 2 GiB of values. */
const MAX_VECTOR_LENGTH = 2 ** 28;

function read(file: InputFile, expected: 'matrix' | 'vector'): CoordinateMatrix {
  const text = decodeText(file);
  if (isMatrixMarket(text)) return parseMatrixMarket(file.path, text);
  // Without its banner, a list of coordinates would pass for a table of three columns.
  if (/\.(mtx|mm)$/i.test(file.path) && !/[,;]/.test(text.replace(/^\s*%.*/gm, ''))) {
    return parseMatrixMarket(file.path, text);
  }
  return matrixFromRows(parseCsvRows(file.path, text, expected));
}

/** Reads Matrix Market if the file has that banner, and delimited text otherwise. */
export function readMatrix(file: InputFile): CoordinateMatrix {
  return read(file, 'matrix');
}

/** Reads a matrix of one row or one column. */
export function readVector(file: InputFile): Float64Array {
  const { rows, columns, rowIndex, columnIndex, values } = read(file, 'vector');
  if (rows > 1 && columns > 1) {
    throw new InputError(`Expected one row or one column, but the file holds a ${rows} × ${columns} matrix.`, {
      file: file.path,
      hint: columns === 2 ? 'If the commas are decimal marks, write points.' : undefined,
    });
  }
  if (rows * columns > MAX_VECTOR_LENGTH) {
    throw new InputError(`The vector has ${rows * columns} entries, and at most ${MAX_VECTOR_LENGTH} can be held.`, {
      file: file.path,
    });
  }
  const vector = new Float64Array(rows * columns);
  values.forEach((value, k) => (vector[rowIndex[k] + columnIndex[k]] = value));
  return vector;
}
