/** The nonzeros of a matrix, each once, in order of column and then of row. Indices count from 0. */
export interface CoordinateMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly rowIndex: Uint32Array;
  readonly columnIndex: Uint32Array;
  readonly values: Float64Array;
}

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;

/** A stable radix sort of `order` by `keys`, which are below `limit`. Its cost does not follow the dimension. */
function sortBy(order: Uint32Array, keys: Uint32Array, limit: number): Uint32Array {
  let spare: Uint32Array = new Uint32Array(order.length);
  for (let shift = 0; 2 ** shift < limit; shift += DIGIT_BITS) {
    const next = new Uint32Array(DIGIT_MASK + 2);
    for (let k = 0; k < order.length; k++) next[((keys[k] >>> shift) & DIGIT_MASK) + 1]++;
    for (let digit = 1; digit < next.length; digit++) next[digit] += next[digit - 1];
    for (let k = 0; k < order.length; k++) spare[next[(keys[order[k]] >>> shift) & DIGIT_MASK]++] = order[k];
    [order, spare] = [spare, order];
  }
  return order;
}

/** Collects up to `capacity` entries in any order, and sums those that share a place. */
export class CoordinateBuilder {
  private count = 0;
  private readonly entries: CoordinateMatrix;

  constructor(rows: number, columns: number, capacity: number) {
    const [rowIndex, columnIndex] = [new Uint32Array(capacity), new Uint32Array(capacity)];
    this.entries = { rows, columns, rowIndex, columnIndex, values: new Float64Array(capacity) };
  }

  add(row: number, column: number, value: number): void {
    if (value === 0) return;
    this.entries.rowIndex[this.count] = row;
    this.entries.columnIndex[this.count] = column;
    this.entries.values[this.count++] = value;
  }

  build(): CoordinateMatrix {
    const { rows, columns, rowIndex, columnIndex, values } = this.entries;
    const given = new Uint32Array(this.count).map((_, k) => k);
    const order = sortBy(sortBy(given, rowIndex, rows), columnIndex, columns);
    const merged = new CoordinateBuilder(rows, columns, this.count);
    for (let k = 0; k < order.length;) {
      const row = rowIndex[order[k]];
      const column = columnIndex[order[k]];
      let sum = 0;
      while (k < order.length && rowIndex[order[k]] === row && columnIndex[order[k]] === column)
        sum += values[order[k++]];
      merged.add(row, column, sum);
    }
    return {
      rows,
      columns,
      rowIndex: merged.entries.rowIndex.subarray(0, merged.count),
      columnIndex: merged.entries.columnIndex.subarray(0, merged.count),
      values: merged.entries.values.subarray(0, merged.count),
    };
  }
}

/** The rows must be of one length. */
export function matrixFromRows(rows: readonly (readonly number[])[]): CoordinateMatrix {
  const columns = rows[0]?.length ?? 0;
  const builder = new CoordinateBuilder(rows.length, columns, rows.length * columns);
  rows.forEach((values, row) => values.forEach((value, column) => builder.add(row, column, value)));
  return builder.build();
}
