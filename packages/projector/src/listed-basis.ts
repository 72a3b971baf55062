import { BATCH_SIZE, type DenseBasis, type DenseProduct, type SparseColumns } from '@ergode/kernel';
import { HeapPool, Table } from '@ergode/sparse-vector';
import { diagonalOf } from './apply';

/** Rows of a symmetric matrix. The arrays may be longer than needed. */
interface Rows {
  readonly count: number;
  readonly ends: Uint32Array;
  readonly columns: Int32Array;
  readonly elements: Float64Array;
}

/** How states are numbered. `find` writes the number of each key, or −1 for a state that is left out. */
interface Numbering {
  keysOf(from: number, to: number): Uint32Array;
  find(keys: Uint32Array, out: Int32Array): void;
}

const byIndex: Numbering = {
  keysOf: (from, to) => Uint32Array.from({ length: 2 * (to - from) }, (_, word) => (word & 1 ? 0 : from + word / 2)),
  find(keys, out) {
    for (let i = 0; 2 * i < keys.length; i++) out[i] = keys[2 * i];
  },
};

function byList(keys: Uint32Array, keyWords: number): Numbering {
  const table = new Table(new HeapPool(), keyWords, 1);
  table.load(keys);
  return {
    keysOf: (from, to) => keys.subarray(from * keyWords, to * keyWords),
    find: (wanted, out) => table.find(wanted, out),
  };
}

function* listRows(operator: SparseColumns, numbering: Numbering, first: number, count: number): Generator<Rows> {
  const { keyWords, maxColumnLength } = operator;
  const perCall = Math.max(1, Math.floor(BATCH_SIZE / Math.max(1, maxColumnLength)));
  const columns = new Int32Array(Math.max(BATCH_SIZE, maxColumnLength));
  for (let from = first; from < first + count; from += perCall) {
    const rows = Math.min(perCall, first + count - from);
    const { keys, values, ends } = operator.list(numbering.keysOf(from, from + rows));
    numbering.find(keys.subarray(0, ends[rows - 1] * keyWords), columns);
    yield { count: rows, ends, columns, elements: values };
  }
}

/** A copy, without the entries of states that are left out. */
function keepRows({ count, ends, columns, elements }: Rows): Rows {
  let length = 0;
  for (let at = 0; at < ends[count - 1]; at++) length += ~columns[at] >>> 31;
  const buffer = new ArrayBuffer(12 * (length + 1) + 4 * count);
  const keptElements = new Float64Array(buffer, 0, length + 1);
  const keptColumns = new Int32Array(buffer, 8 * (length + 1), length + 1);
  const keptEnds = new Uint32Array(buffer, 12 * (length + 1), count);
  for (let row = 0, at = 0, kept = 0; row < count; row++) {
    for (const end = ends[row]; at < end; at++) {
      keptColumns[kept] = columns[at];
      keptElements[kept] = elements[at];
      kept += ~columns[at] >>> 31;
    }
    keptEnds[row] = kept;
  }
  return { count, ends: keptEnds, columns: keptColumns, elements: keptElements };
}

function addRows({ count, ends, columns, elements }: Rows, weight: number, x: Float64Array, out: Float64Array): void {
  for (let row = 0, at = 0; row < count; row++) {
    let sum = 0;
    for (const end = ends[row]; at < end; at++) if (columns[at] >= 0) sum += elements[at] * x[columns[at]];
    out[row] += weight * sum;
  }
}

function listedProduct(terms: [SparseColumns, number][], numbering: Numbering, store: boolean): DenseProduct {
  const stored: Rows[][] = [];
  return {
    diagonal(first, out) {
      out.fill(0);
      for (const [operator, weight] of terms) {
        const own = diagonalOf(operator, numbering.keysOf(first, first + out.length));
        for (let i = 0; i < own.length; i++) out[i] += weight * own[i];
      }
    },
    addOffDiagonal(x, first, out) {
      terms.forEach(([operator, weight], term) => {
        const listed = listRows(operator, numbering, first, out.length);
        let row = 0;
        for (const rows of store ? (stored[term] ??= Array.from(listed, keepRows)) : listed) {
          addRows(rows, weight, x, out.subarray(row, (row += rows.count)));
        }
      });
    },
  };
}

/**
 * Dense products with any symmetric operator, from its columns.
 * @param keys The states to work among. Without them, an indexed operator's own numbers are used.
 * @param store Whether a rank keeps its rows after the first product. They must then be the same rows in each.
 */
export function listedBasis(operator: SparseColumns, keys: Uint32Array | undefined, store: boolean): DenseBasis {
  const numbering = keys ? byList(keys, operator.keyWords) : byIndex;
  return {
    indicesOf(wanted) {
      const indices = new Int32Array(wanted.length / operator.keyWords);
      numbering.find(wanted, indices);
      return indices;
    },
    keyAt: (index) => numbering.keysOf(index, index + 1),
    product(weight, spinWeight) {
      const terms: [SparseColumns, number][] = weight === 0 ? [] : [[operator, weight]];
      if (spinWeight !== 0 && operator.spin) terms.push([operator.spin.squared(), spinWeight]);
      // S² alone is applied too seldom to be worth its memory.
      return listedProduct(terms, numbering, store && weight !== 0);
    },
  };
}
