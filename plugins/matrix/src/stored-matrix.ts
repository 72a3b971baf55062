import type { CoordinateMatrix } from '@ergode/formats';
import type { SpectrumEnd } from '@ergode/kernel';

/** Mirrored entries that agree to this relative difference were equal before rounding. */
const SYMMETRY_TOLERANCE = 1e-14;

/** The off-diagonal entries by compressed columns, on memory that threads share. */
export interface OffDiagonal {
  /** Column j owns the entries from `starts[j]` up to `starts[j + 1]`, by ascending row. */
  readonly starts: Uint32Array;
  readonly rows: Uint32Array;
  readonly values: Float64Array;
}

export interface StoredMatrix extends OffDiagonal {
  readonly diagonal: Float64Array;
  readonly symmetric: boolean;
  readonly maxColumnLength: number;
  readonly spectrum: Record<SpectrumEnd, number>;
}

export const sharedFloats = (length: number): Float64Array => new Float64Array(new SharedArrayBuffer(8 * length));
export const sharedIndices = (length: number): Uint32Array => new Uint32Array(new SharedArrayBuffer(4 * length));

/** The bytes of a stored matrix with its sampling tables. */
export function storageBytes(dimension: number, entries: number): number {
  return 20 * dimension + 24 * entries;
}

/** Columns are visited in order, so the mirror images in each other column are met in order too. */
function isSymmetric({ starts, rows, values }: OffDiagonal): boolean {
  const next = starts.slice();
  for (let column = 0; column + 1 < starts.length; column++) {
    for (let k = starts[column]; k < starts[column + 1]; k++) {
      const mirror = next[rows[k]]++;
      if (mirror >= starts[rows[k] + 1] || rows[mirror] !== column) return false;
      if (Math.abs(values[k] - values[mirror]) > SYMMETRY_TOLERANCE * Math.abs(values[k])) return false;
    }
  }
  return true;
}

/** Gershgorin's discs hold the eigenvalues whether their radii are summed along rows or along columns. */
function gershgorin(
  { rowIndex, columnIndex, values }: CoordinateMatrix,
  diagonal: Float64Array,
): StoredMatrix['spectrum'] {
  const bounds = { lowest: -Infinity, highest: Infinity };
  const radii = new Float64Array(diagonal.length);
  for (const index of [rowIndex, columnIndex]) {
    radii.fill(0);
    for (let k = 0; k < values.length; k++) if (rowIndex[k] !== columnIndex[k]) radii[index[k]] += Math.abs(values[k]);
    const lowest = diagonal.reduce((least, centre, i) => Math.min(least, centre - radii[i]), Infinity);
    const highest = diagonal.reduce((most, centre, i) => Math.max(most, centre + radii[i]), -Infinity);
    bounds.lowest = Math.max(bounds.lowest, lowest);
    bounds.highest = Math.min(bounds.highest, highest);
  }
  return bounds;
}

/** The matrix must be square. */
export function storeMatrix(matrix: CoordinateMatrix): StoredMatrix {
  const { columns: dimension, rowIndex, columnIndex } = matrix;
  const count = rowIndex.reduce((sum, row, k) => sum + (row === columnIndex[k] ? 0 : 1), 0);
  const diagonal = sharedFloats(dimension);
  const stored = { starts: sharedIndices(dimension + 1), rows: sharedIndices(count), values: sharedFloats(count) };
  let maxColumnLength = 0;
  for (let column = 0, k = 0, at = 0; column < dimension; column++) {
    for (; k < columnIndex.length && columnIndex[k] === column; k++) {
      if (rowIndex[k] === column) {
        diagonal[column] = matrix.values[k];
      } else {
        stored.rows[at] = rowIndex[k];
        stored.values[at++] = matrix.values[k];
      }
    }
    stored.starts[column + 1] = at;
    maxColumnLength = Math.max(maxColumnLength, at - stored.starts[column]);
  }
  return {
    ...stored,
    diagonal,
    maxColumnLength,
    symmetric: isSymmetric(stored),
    spectrum: gershgorin(matrix, diagonal),
  };
}
