import type { FermionIntegrals } from '@ergode/kernel';
import { MAX_PAGES } from '../move-tables';
import type { Spin } from '../moves';
import { binomial, buildStrings, countOf, IRREPS, type SpinStrings } from './strings';

/** The determinants whose row strings have one irrep: a matrix, stored by rows from `offset`. */
export interface Block {
  readonly offset: number;
  readonly rows: number;
  readonly columns: number;
  readonly rowIrrep: number;
  readonly columnIrrep: number;
  /** The places of the first row's string and the first column's. */
  readonly firstRow: number;
  readonly firstColumn: number;
}

/** How a vector over a sector is laid out. All threads of a process share it. */
export interface Layout {
  readonly memory: WebAssembly.Memory;
  readonly rowSpin: Spin;
  readonly columnSpin: Spin;
  readonly rows: SpinStrings;
  readonly columns: SpinStrings;
  /** By row irrep. */
  readonly blocks: readonly Block[];
}

/** Rows take the spin with more strings, since a tile holds many rows. */
export function spinsByStrings({ orbitals, electrons }: FermionIntegrals): [rows: Spin, columns: Spin] {
  const moreBeta = binomial(orbitals, electrons.beta) > binomial(orbitals, electrons.alpha);
  return moreBeta ? ['beta', 'alpha'] : ['alpha', 'beta'];
}

export function buildLayout(integrals: FermionIntegrals): Layout {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  const [rowSpin, columnSpin] = spinsByStrings(integrals);
  const [rows, columns] = [rowSpin, columnSpin].map((spin) =>
    buildStrings(memory, integrals.orbitalIrreps[spin], integrals.electrons[spin]),
  );
  let offset = 0;
  const blocks = IRREPS.map((rowIrrep): Block => {
    const columnIrrep = rowIrrep ^ integrals.irrep;
    const shape = { offset, rows: countOf(rows, rowIrrep), columns: countOf(columns, columnIrrep) };
    offset += shape.rows * shape.columns;
    return {
      ...shape,
      rowIrrep,
      columnIrrep,
      firstRow: rows.starts[rowIrrep],
      firstColumn: columns.starts[columnIrrep],
    };
  });
  return { memory, rowSpin, columnSpin, rows, columns, blocks };
}

/** The rows of a block that hold any of `count` entries from `first` on. */
export function rowsAmong({ offset, rows, columns }: Block, first: number, count: number): [from: number, to: number] {
  if (columns === 0 || count === 0) return [0, 0];
  const clamp = (row: number): number => Math.max(0, Math.min(rows, row));
  return [clamp(Math.floor((first - offset) / columns)), clamp(Math.ceil((first + count - offset) / columns))];
}
