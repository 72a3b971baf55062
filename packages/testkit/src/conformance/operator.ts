import { deepStrictEqual, ok } from 'node:assert/strict';
import { BATCH_SIZE, type ColumnEntries, type SparseColumns } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { Deviations, expectClose } from './statistics';

const STATES = 24;
const SAMPLED_STATES = 4;
const ROUNDS = 400;
const LARGEST_DENSE = 1e5;

/** By a row's key, as its words joined with commas. */
type Column = Map<string, number>;

const keyOf = (text: string): Uint32Array => Uint32Array.from(text.split(','), Number);

function columnOf({ keyWords }: SparseColumns, { keys, values, ends }: ColumnEntries, j = 0): Column {
  const column: Column = new Map();
  for (let at = j > 0 ? ends[j - 1] : 0; at < ends[j]; at++) {
    const row = keys.subarray(at * keyWords, (at + 1) * keyWords).join();
    column.set(row, (column.get(row) ?? 0) + values[at]);
  }
  return column;
}

/** The checks of one operator, which share its columns and its names for states. */
class Inspection {
  constructor(private readonly operator: SparseColumns) {}

  /** The extreme states, and some that they reach. */
  states(): string[] {
    const { operator } = this;
    const { keyWords } = operator;
    const found = new Set<string>();
    for (const end of ['lowest', 'highest'] as const) {
      const keys = operator.extremeStates(end, 2);
      ok([keyWords, 2 * keyWords].includes(keys.length), `extremeStates("${end}", 2) must give one or two keys.`);
      for (let at = 0; at < keys.length; at += keyWords) found.add(keys.subarray(at, at + keyWords).join());
    }
    for (const state of found) {
      const rows = [...this.column(state).keys()];
      for (const row of [rows[0], rows[rows.length >> 1], rows.at(-1)]) if (row && found.size < STATES) found.add(row);
    }
    ok(found.size <= operator.dimension, `It has more states than its dimension, ${operator.dimension}.`);
    return [...found];
  }

  listing(state: string): void {
    const { operator } = this;
    const key = keyOf(state);
    const name = this.nameOf(state);
    deepStrictEqual([...operator.parseState(name)], [...key], `parseState does not undo formatState for ${name}.`);
    const [length] = operator.list(key).ends;
    ok(length <= operator.maxColumnLength, `Column ${name} has ${length} entries, above maxColumnLength.`);
    ok(!operator.indexed || key[0] + 2 ** 32 * key[1] < operator.dimension, `State ${name} is beyond the dimension.`);
    const column = this.column(state);
    ok(!column.has(state), `Column ${name} lists its own diagonal.`);
    ok([this.diagonal(state), ...column.values()].every(Number.isFinite), `Column ${name} is not finite.`);
    for (const [row, value] of operator.symmetric ? [...column].slice(0, 40) : []) {
      const what = `It says that it is symmetric, and entry (${name}, ${this.nameOf(row)})`;
      expectClose(this.column(row).get(state) ?? 0, value, 1e-10, what);
    }
  }

  batching(states: readonly string[]): void {
    const { operator } = this;
    const batch = states.slice(0, Math.max(1, Math.floor(BATCH_SIZE / operator.maxColumnLength)));
    const keys = keyOf(batch.join());
    const diagonal = new Float64Array(batch.length);
    operator.diagonal(keys, diagonal);
    const entries = operator.list(keys);
    const together = batch.map((_, j) => [diagonal[j], columnOf(operator, entries, j)]);
    const apart = batch.map((state) => [this.diagonal(state), this.column(state)]);
    deepStrictEqual(together, apart, 'Columns differ when they are asked for in a batch.');
  }

  sampling(states: readonly string[]): void {
    const sample = this.operator.sampler?.();
    const random = deriveRandom(1, 'columns');
    for (const state of sample ? states.slice(0, SAMPLED_STATES) : []) {
      const column = this.column(state);
      const rows = [...column.keys()];
      const draws = Math.min(BATCH_SIZE, 4 * rows.length + 4);
      const deviations = new Deviations(rows.length);
      for (let round = 0; sample && round < ROUNDS; round++) {
        const drawn = columnOf(this.operator, sample(keyOf(state), Uint32Array.of(draws), random));
        const stray = [...drawn].find(([row, value]) => value !== 0 && !column.has(row));
        ok(!stray, `The sampler draws a row that column ${this.nameOf(state)} does not list.`);
        deviations.add(rows.map((row) => (drawn.get(row) ?? 0) / draws - (column.get(row) ?? 0)));
      }
      // An entry that is drawn in proportion to its size, and is below this, may never be.
      const unseen = (20 * [...column.values()].reduce((sum, value) => sum + Math.abs(value), 0)) / (draws * ROUNDS);
      deviations.expectZero(
        (i, mean) => `The sampler is biased: entry (${this.nameOf(rows[i])}, ${this.nameOf(state)}) is off by ${mean}.`,
        () => unseen,
      );
    }
  }

  denseForm(states: readonly string[]): void {
    const { dense, dimension } = this.operator;
    if (!dense || dimension > LARGEST_DENSE) return;
    const basis = dense.basis();
    const product = basis.product(1, 0);
    const indexOf = (state: string): number => basis.indicesOf(keyOf(state))[0];
    const diagonal = new Float64Array(dimension);
    product.diagonal(0, diagonal);
    for (const state of states.slice(0, SAMPLED_STATES)) {
      const [index, name] = [indexOf(state), this.nameOf(state)];
      ok(basis.keyAt(index).join() === state, `keyAt does not undo indicesOf for ${name}.`);
      expectClose(diagonal[index], this.diagonal(state), 1e-10, `The dense diagonal of ${name}`);
      const [out, wanted] = [new Float64Array(dimension), new Float64Array(dimension)];
      product.addOffDiagonal(wanted.with(index, 1), 0, out);
      for (const [row, value] of this.column(state)) wanted[indexOf(row)] = value;
      out.forEach((value, row) => expectClose(value, wanted[row], 1e-10, `Row ${row} of the dense column ${name}`));
    }
  }

  private column(state: string): Column {
    return columnOf(this.operator, this.operator.list(keyOf(state)));
  }

  private diagonal(state: string): number {
    const out = new Float64Array(1);
    this.operator.diagonal(keyOf(state), out);
    return out[0];
  }

  private nameOf(state: string): string {
    return this.operator.formatState(keyOf(state));
  }
}

/** Its listed columns, sampled columns, dense product and declared properties agree. */
export function expectOperator(operator: SparseColumns): void {
  ok(operator.keyWords > 0 && operator.keyWords % 2 === 0, '"keyWords" must be a positive even number.');
  ok(operator.symmetric || !operator.hamiltonian, 'A Hamiltonian must be symmetric.');
  const inspection = new Inspection(operator);
  const states = inspection.states();
  for (const state of states) inspection.listing(state);
  inspection.batching(states);
  inspection.sampling(states);
  inspection.denseForm(states);
}
