import type { Communicator, DenseProduct, FermionIntegrals } from '@ergode/kernel';
import type { Spin } from '../moves';
import { type Block, type Layout, rowsAmong } from './layout';
import { writeDiagonal } from './string-diagonal';
import { IRREPS, type SpinStrings } from './strings';
import { buildTerm, type Coefficients, pairCreators, singleCreators, type Term } from './terms';
import { LANES, type Tiles } from './tiles';

/** The terms that move electrons of one spin only. */
interface SpinTerms {
  readonly one: Term;
  readonly like: Term;
}

interface Terms {
  readonly rows: SpinTerms;
  readonly columns: SpinTerms;
  readonly unlike: Term;
}

/** The rows a†_u K of a batch of holes K, one in each lane. */
interface Raised {
  readonly u: number;
  readonly block: Block;
  /** Where each row starts in the vector. The sign is 0 if there is no such row. */
  readonly lanes: readonly { readonly start: number; readonly sign: number }[];
  readonly wanted: boolean;
}

function buildTerms(integrals: FermionIntegrals, layout: Layout, coefficients: Coefficients): Terms {
  const { memory, rowSpin, columnSpin } = layout;
  const { orbitalIrreps: irreps, electrons } = integrals;
  const { exchangeOnly } = coefficients;
  const ofSpin = (spin: Spin): SpinTerms => {
    const pairs = electrons[spin] < 2 ? [] : pairCreators(irreps[spin], irreps[spin]).filter(({ u, v }) => v < u);
    return {
      one: buildTerm(memory, singleCreators(irreps[spin]), coefficients.one(spin), exchangeOnly),
      like: buildTerm(memory, pairs, coefficients.like(spin), exchangeOnly),
    };
  };
  const rows = ofSpin(rowSpin);
  const pairs = electrons.alpha * electrons.beta === 0 ? [] : pairCreators(irreps[rowSpin], irreps[columnSpin]);
  return {
    rows,
    columns: integrals.restricted && electrons.alpha === electrons.beta ? rows : ofSpin(columnSpin),
    unlike: buildTerm(memory, pairs, coefficients.unlike(rowSpin), exchangeOnly),
  };
}

const hasBlocks = (...terms: Term[]): boolean => terms.some((term) => term.some(Boolean));

/**
 * The product over strings. Each term goes through the determinants with its electrons taken out (Harrison and
 * Zarrabian 1989), where it is a small matrix, and acts on eight rows or columns of the vector at once.
 */
export class StringProduct implements DenseProduct {
  private readonly terms: Terms;

  constructor(
    private readonly integrals: FermionIntegrals,
    private readonly layout: Layout,
    private readonly tiles: Tiles,
    private readonly coefficients: Coefficients,
    communicator: Communicator,
  ) {
    this.terms = communicator.share(() => buildTerms(integrals, layout, coefficients));
    // Tells this thread of the pages that another has added.
    layout.memory.grow(0);
  }

  diagonal(first: number, out: Float64Array): void {
    writeDiagonal(this.layout, this.integrals.orbitals, this.coefficients, first, out);
  }

  addOffDiagonal(x: Float64Array, first: number, out: Float64Array): void {
    const { rows, columns, unlike } = this.terms;
    for (const block of this.layout.blocks) {
      if (hasBlocks(rows.one, rows.like)) this.moveRowElectrons(block, x, first, out);
      if (hasBlocks(columns.one, columns.like)) this.moveColumnElectrons(block, x, first, out);
    }
    if (!hasBlocks(unlike)) return;
    const { starts } = this.layout.rows.lessOne;
    for (const irrep of IRREPS) {
      for (let hole = starts[irrep]; hole < starts[irrep + 1]; hole += LANES) {
        const raised = this.raise(irrep, hole, Math.min(LANES, starts[irrep + 1] - hole), first, out.length);
        if (raised.some(({ wanted }) => wanted)) this.moveBoth(irrep, raised, x, first, out);
      }
    }
  }

  private coupleOneSpin({ one, like }: SpinTerms, { lessOne, lessTwo }: SpinStrings, irrep: number): void {
    for (const holeIrrep of IRREPS) {
      this.tiles.couple(one[holeIrrep ^ irrep], lessOne, holeIrrep);
      this.tiles.couple(like[holeIrrep ^ irrep], lessTwo, holeIrrep, lessOne);
    }
  }

  private moveRowElectrons(block: Block, x: Float64Array, first: number, out: Float64Array): void {
    const { tiles } = this;
    const [from, to] = rowsAmong(block, first, out.length);
    if (from === to) return;
    tiles.locate(0, block.firstRow);
    for (let column = 0; column < block.columns; column += LANES) {
      const lanes = Math.min(LANES, block.columns - column);
      tiles.loadLines(block.rows, lanes, x, block.offset + column, block.columns);
      tiles.want(from, to);
      this.coupleOneSpin(this.terms.rows, this.layout.rows, block.rowIrrep);
      tiles.addLines(from, to, lanes, out, block.offset + column - first, block.columns);
    }
  }

  private moveColumnElectrons(block: Block, x: Float64Array, first: number, out: Float64Array): void {
    const { tiles } = this;
    const { columns } = block;
    const [from, to] = rowsAmong(block, first, out.length);
    tiles.locate(0, block.firstColumn);
    for (let row = from; row < to; row += LANES) {
      const lanes = Math.min(LANES, to - row);
      const start = block.offset + row * columns;
      for (let lane = 0; lane < lanes; lane++) tiles.loadLane(0, lane, columns, x, start + lane * columns, 1);
      tiles.want(0, columns);
      this.coupleOneSpin(this.terms.columns, this.layout.columns, block.columnIrrep);
      for (let lane = 0; lane < lanes; lane++) tiles.addLane(0, lane, columns, out, start + lane * columns - first, 1);
    }
  }

  /** The rows that `holes` holes from `hole` on lead to. Those among `count` entries from `first` on are wanted. */
  private raise(irrep: number, hole: number, holes: number, first: number, count: number): Raised[] {
    const { memory, rows, rowSpin, blocks } = this.layout;
    const { orbitals, orbitalIrreps } = this.integrals;
    const table = new Int32Array(memory.buffer, rows.lessOne.table + 4 * hole * orbitals, holes * orbitals);
    return Array.from(orbitalIrreps[rowSpin], (orbitalIrrep, u): Raised => {
      const block = blocks[irrep ^ orbitalIrrep];
      const lanes = [];
      let wanted = false;
      for (let lane = 0; lane < holes; lane++) {
        const entry = table[lane * orbitals + u];
        const start = block.offset + (entry < 0 ? 0 : (entry >> 1) - block.firstRow) * block.columns;
        lanes.push({ start, sign: entry < 0 ? 0 : 1 - 2 * (entry & 1) });
        wanted ||= entry >= 0 && start < first + count && start + block.columns > first;
      }
      return { u, block, lanes, wanted };
    }).filter(({ block, lanes }) => block.columns > 0 && lanes.some(({ sign }) => sign !== 0));
  }

  private moveBoth(irrep: number, raised: readonly Raised[], x: Float64Array, first: number, out: Float64Array): void {
    const { tiles } = this;
    const wanted = raised.filter((each) => each.wanted);
    let line = 0;
    tiles.forget();
    for (const { u, block, lanes } of [...wanted, ...raised.filter((each) => !each.wanted)]) {
      tiles.locate(line, block.firstColumn, u);
      lanes.forEach(({ start, sign }, lane) => tiles.loadLane(line, lane, block.columns, x, start, sign));
      line += block.columns;
    }
    const wantedLines = wanted.reduce((lines, { block }) => lines + block.columns, 0);
    tiles.want(0, wantedLines);
    for (const other of IRREPS) {
      tiles.couple(this.terms.unlike[this.integrals.irrep ^ irrep ^ other], this.layout.columns.lessOne, other);
    }
    line = 0;
    for (const { block, lanes } of wanted) {
      lanes.forEach(({ start, sign }, lane) => {
        if (sign !== 0) tiles.addLane(line, lane, block.columns, out, start - first, sign);
      });
      line += block.columns;
    }
  }
}
