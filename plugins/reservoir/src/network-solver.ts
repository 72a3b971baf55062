import { planElimination } from './elimination';

/**
 * Solves (S + G) p = b, where S is a diagonal of storages and G the Laplacian of a network of conductances, by a sparse
 * L D Lᵀ. Removing a node hands its storage and conductances on to its neighbours. That takes no subtraction, so the
 * factors keep their digits however the properties differ in size.
 */
export class NetworkSolver {
  /** Vectors over the nodes are stored in the order of elimination. This is the place of each node. */
  readonly place: Int32Array;
  private readonly start: Int32Array;
  private readonly row: Int32Array;
  private readonly column: Int32Array;
  private readonly entryOfEdge: Int32Array;
  /** Conductances, until their column is eliminated, and then the entries of −L. */
  private readonly entries: Float64Array;
  /** Storages, until then, and then D⁻¹. */
  private readonly diagonal: Float64Array;

  constructor(nodes: number, edges: readonly (readonly [number, number])[]) {
    const { place, start, row } = planElimination(nodes, edges);
    this.place = place;
    this.start = start;
    this.row = row;
    this.column = new Int32Array(row.length);
    for (let k = 0; k < nodes; k++) this.column.fill(k, start[k], start[k + 1]);
    this.entryOfEdge = Int32Array.from(edges, ([a, b]) =>
      row.indexOf(Math.max(place[a], place[b]), start[Math.min(place[a], place[b])]),
    );
    this.entries = new Float64Array(row.length);
    this.diagonal = new Float64Array(nodes);
  }

  /** The nonzeros of L below its diagonal. */
  get fill(): number {
    return this.row.length;
  }

  factor(storage: Float64Array, conductance: Float64Array): void {
    const { start, row, entries, diagonal, entryOfEdge } = this;
    diagonal.set(storage);
    entries.fill(0);
    for (let edge = 0; edge < conductance.length; edge++) entries[entryOfEdge[edge]] += conductance[edge];
    for (let k = 0; k < diagonal.length; k++) {
      const end = start[k + 1];
      const stored = diagonal[k];
      let pivot = stored;
      for (let e = start[k]; e < end; e++) pivot += entries[e];
      diagonal[k] = 1 / pivot;
      for (let e = start[k]; e < end; e++) {
        const share = (entries[e] /= pivot);
        diagonal[row[e]] += share * stored;
        for (let f = e + 1, joined = start[row[e]]; f < end; f++) {
          while (row[joined] !== row[f]) joined++;
          entries[joined] += share * entries[f];
        }
      }
    }
  }

  /** Overwrites b with p. Columns are short, so one loop runs over the entries of them all. */
  solve(b: Float64Array): void {
    const { row, column, entries, diagonal } = this;
    for (let e = 0; e < entries.length; e++) b[row[e]] += entries[e] * b[column[e]];
    for (let k = 0; k < diagonal.length; k++) b[k] *= diagonal[k];
    for (let e = entries.length - 1; e >= 0; e--) b[column[e]] += entries[e] * b[row[e]];
  }
}
