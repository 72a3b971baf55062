/** The nonzeros of a network's factor, with the nodes numbered by their place in the order of elimination. */
export interface Elimination {
  /** The place of each node. */
  readonly place: Int32Array;
  /** Column k has the entries from `start[k]` up to `start[k + 1]`. */
  readonly start: Int32Array;
  /** Of each entry. The rows of a column lie below it, and ascend. */
  readonly row: Int32Array;
}

/** Minimum degree: removes the node with the fewest neighbours, joins those to each other, and repeats. */
export function planElimination(nodes: number, edges: readonly (readonly [number, number])[]): Elimination {
  const neighbours = Array.from({ length: nodes }, () => new Set<number>());
  for (const [a, b] of edges) {
    neighbours[a].add(b);
    neighbours[b].add(a);
  }
  // A node is queued again whenever its degree changes. Outdated copies are skipped.
  const queues: number[][] = [];
  let least = 0;
  const enqueue = (node: number): void => {
    (queues[neighbours[node].size] ??= []).push(node);
    least = Math.min(least, neighbours[node].size);
  };
  neighbours.forEach((_, node) => enqueue(node));

  const place = new Int32Array(nodes).fill(-1);
  const columns: number[][] = [];
  while (columns.length < nodes) {
    const node = queues[least]?.pop();
    if (node === undefined) least++;
    else if (place[node] < 0 && neighbours[node].size === least) {
      const column = [...neighbours[node]];
      place[node] = columns.push(column) - 1;
      neighbours[node].clear();
      for (const a of column) {
        neighbours[a].delete(node);
        for (const b of column) if (b !== a) neighbours[a].add(b);
        enqueue(a);
      }
    }
  }

  const start = new Int32Array(nodes + 1);
  columns.forEach((column, k) => (start[k + 1] = start[k] + column.length));
  const row = new Int32Array(start[nodes]);
  columns.forEach((column, k) => row.set(Int32Array.from(column, (node) => place[node]).sort(), start[k]));
  return { place, start, row };
}
