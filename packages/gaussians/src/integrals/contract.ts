import { pairIndex } from '@ergode/fermions';
import { even, Heap } from '../heap';
import { combine, type Matrix, transpose } from '../matrix';
import { type Repulsion, triangleOffset } from './repulsion';

let workspace: Heap | undefined;

function emptyHeap(): Heap {
  (workspace ??= new Heap()).clear();
  return workspace;
}

/**
 * J_ij = Σ (ij|kl) D_kl and K_ik = Σ (ij|kl) D_jl for each of some symmetric densities, in one pass.
 * With a point group, a density must be totally symmetric, and only elements between orbitals of one irrep are right.
 */
export function coulombAndExchange(
  { functions: n, rows }: Repulsion,
  densities: readonly Matrix[],
): { coulomb: Matrix; exchange: Matrix }[] {
  const heap = emptyHeap();
  const row = heap.reserve(triangleOffset(n));
  const blank = new Float64Array(n * even(n));
  const tasks = densities.map(({ data }) => ({
    density: heap.storeRows(data, n),
    coulomb: heap.store(blank),
    exchange: heap.store(blank),
  }));
  for (const { i, j, size, values } of rows) {
    heap.doubles.set(values, row / 8);
    for (const task of tasks)
      heap.loops.addRowToFock(row, size, i, j, task.density, task.coulomb, task.exchange, 8 * even(n));
  }
  const whole = (address: number): Matrix => {
    const half = { rows: n, columns: n, data: heap.readRows(address, n, n) };
    return combine([1, half], [1, transpose(half)]);
  };
  return tasks.map(({ coulomb, exchange }) => ({ coulomb: whole(coulomb), exchange: whole(exchange) }));
}

/** The bytes that `transformRepulsion` needs for `orbitals` orbitals, given the number of stored rows. */
export function transformationBytes(rows: number, orbitals: number): number {
  return 8 * pairIndex(orbitals, 0) * (rows + pairIndex(orbitals, 0));
}

/** Adds the transpose to a square table in tiles, and clears the entries between different labels. */
function symmetrise(table: Float64Array, labels: Uint8Array): void {
  const n = labels.length;
  for (let top = 0; top < n; top += 32) {
    for (let left = 0; left <= top; left += 32) {
      for (let a = top; a < Math.min(top + 32, n); a++) {
        for (let b = left; b < Math.min(left + 32, a + 1); b++) {
          table[a * n + b] = table[b * n + a] = labels[a] === labels[b] ? table[a * n + b] + table[b * n + a] : 0;
        }
      }
    }
  }
}

/**
 * (pq|rs) over the columns of `orbitals`, laid out as in `FermionIntegrals`, on a `SharedArrayBuffer`.
 * Two quarter steps turn kl into rs in each stored row, and two more turn ij into pq.
 */
export function transformRepulsion(
  { functions, rows }: Repulsion,
  orbitals: Matrix,
  irreps: readonly number[],
): Float64Array {
  const n = orbitals.columns;
  const pairs = pairIndex(n, 0);
  const heap = emptyHeap();
  const coefficients = heap.storeRows(orbitals.data, n);
  const [triangle, out] = [heap.reserve(triangleOffset(functions)), heap.reserve(pairs)];
  const scratch = heap.reserve(functions ** 2 + (functions + 4) * even(n));
  const input = heap.doubles.subarray(triangle / 8, triangle / 8 + triangleOffset(functions));
  const output = heap.doubles.subarray(out / 8, out / 8 + pairs);
  const transform = (size: number): void =>
    heap.loops.congruence(out, triangle, size, coefficients, n, 8 * even(n), scratch);

  const halves = rows.map(({ size, values }) => {
    input.set(values);
    transform(size);
    return output.slice();
  });
  const places = Int32Array.from(rows, ({ i, j }) => triangleOffset(i) + j);
  const table = new Float64Array(new SharedArrayBuffer(8 * pairs * pairs));
  input.fill(0);
  for (let rs = 0; rs < pairs; rs++) {
    for (let row = 0; row < places.length; row++) input[places[row]] = halves[row][rs];
    transform(functions);
    table.set(output, rs * pairs);
  }
  symmetrise(table, Uint8Array.from(irreps.flatMap((a, p) => irreps.slice(0, p + 1).map((b) => a ^ b))));
  return table;
}
