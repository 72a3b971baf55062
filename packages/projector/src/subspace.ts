import { BATCH_SIZE, type Communicator, type SparseColumns, type SpectrumEnd } from '@ergode/kernel';
import { gatherJoined, lowestEigenpairs, Shards } from '@ergode/numerics';
import { HeapPool, Table, withRoom } from '@ergode/sparse-vector';
import { diagonalOf } from './apply';

export interface SubspaceRoots {
  /** The most extreme first. */
  readonly values: number[];
  readonly vectors: Float64Array[];
  readonly converged: boolean;
}

/** A symmetric operator among a growing list of states, stored as its strict lower triangle by rows. */
export class Subspace {
  count = 0;
  keys = new Uint32Array(0);
  private diagonal: Float64Array = new Float64Array(0);
  private ends = new Uint32Array(0);
  private columns = new Uint32Array(0);
  private elements = new Float64Array(0);
  private readonly index: Table;

  constructor(
    private readonly operator: SparseColumns,
    private readonly communicator: Communicator,
  ) {
    this.index = new Table(new HeapPool(), operator.keyWords, 1);
  }

  /** Appends states that are not here yet. The ranks share out the new rows, and each gets them all. */
  add(keys: Uint32Array): void {
    const old = this.count;
    const added = keys.length / this.operator.keyWords;
    const all = new Uint32Array(this.keys.length + keys.length);
    all.set(this.keys);
    all.set(keys, this.keys.length);
    this.keys = all;
    this.count += added;
    this.index.load(all);
    this.diagonal = diagonalOf(this.operator, all);

    const share = new Shards(this.communicator, added);
    const rows = this.listRows(old + share.first, old + share.end);
    const lengths = gatherJoined(this.communicator, rows.lengths);
    const columns = gatherJoined(this.communicator, rows.columns);
    const elements = gatherJoined(this.communicator, rows.elements);
    let end = old > 0 ? this.ends[old - 1] : 0;
    this.columns = withRoom(this.columns, end + columns.length);
    this.elements = withRoom(this.elements, end + columns.length);
    this.columns.set(columns, end);
    this.elements.set(elements, end);
    this.ends = withRoom(this.ends, this.count);
    lengths.forEach((length, row) => (this.ends[old + row] = end += length));
  }

  /** @param start Vectors of this subspace, or of what it was before states were added. */
  solve(count: number, end: SpectrumEnd, tolerance: number, start: readonly Float64Array[] = []): SubspaceRoots {
    const sign = end === 'lowest' ? 1 : -1;
    const dimension = this.count;
    const padded = start.map((vector) => {
      const longer = new Float64Array(dimension);
      longer.set(vector);
      return longer;
    });
    const { values, vectors, converged } = this.communicator.share(() =>
      lowestEigenpairs(
        {
          dimension,
          diagonal: this.diagonal.map((element) => sign * element),
          multiply: (x, out) => this.multiply(sign, x, out),
        },
        { count, tolerance, start: padded, maxIterations: 300 },
      ),
    );
    return { values: values.map((value) => sign * value), vectors, converged };
  }

  private multiply(sign: number, x: Float64Array, out: Float64Array): void {
    const { ends, columns, elements, diagonal } = this;
    for (let row = 0, at = 0; row < this.count; row++) {
      const own = sign * x[row];
      let sum = diagonal[row] * x[row];
      for (const end = ends[row]; at < end; at++) {
        const column = columns[at];
        sum += elements[at] * x[column];
        out[column] += elements[at] * own;
      }
      out[row] = sign * sum;
    }
  }

  private listRows(first: number, end: number): { lengths: Uint32Array; columns: Uint32Array; elements: Float64Array } {
    const { operator } = this;
    const { keyWords, maxColumnLength } = operator;
    const perCall = Math.max(1, Math.floor(BATCH_SIZE / Math.max(1, maxColumnLength)));
    const found = new Int32Array(Math.max(BATCH_SIZE, maxColumnLength));
    const lengths = new Uint32Array(end - first);
    let columns = new Uint32Array(0);
    let elements = new Float64Array(0);
    let count = 0;
    for (let from = first; from < end; from += perCall) {
      const to = Math.min(end, from + perCall);
      const { keys, values, ends } = operator.list(this.keys.subarray(from * keyWords, to * keyWords));
      const listed = ends[to - from - 1];
      this.index.find(keys.subarray(0, listed * keyWords), found);
      columns = withRoom(columns, count + listed);
      elements = withRoom(elements, count + listed);
      for (let row = from; row < to; row++) {
        const start = row === from ? 0 : ends[row - from - 1];
        const reached = copyBelow(row, found, values, start, ends[row - from], columns, elements, count);
        lengths[row - first] = reached - count;
        count = reached;
      }
    }
    return { lengths, columns: columns.subarray(0, count), elements: elements.subarray(0, count) };
  }
}

/** Appends the entries from `start` up to `end` whose state comes before `row`, and gives the new count. */
function copyBelow(
  row: number,
  found: Int32Array,
  values: Float64Array,
  start: number,
  end: number,
  columns: Uint32Array,
  elements: Float64Array,
  count: number,
): number {
  for (let at = start; at < end; at++) {
    const column = found[at];
    columns[count] = column;
    elements[count] = values[at];
    // 1 if 0 ≤ column < row, without a branch.
    count += (~column & (column - row)) >>> 31;
  }
  return count;
}
