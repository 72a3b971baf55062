import { determinantIrrep } from '@ergode/fermions';
import { type Communicator, type DenseBasis, type DenseForm, type FermionIntegrals, InputError } from '@ergode/kernel';
import { WASM_PAGE } from '@ergode/numerics';
import { bitsPerSpin, decodeDeterminant, encodeDeterminants } from '../keys';
import { MAX_PAGES } from '../move-tables';
import { SPINS } from '../moves';
import { buildLayout, spinsByStrings } from './layout';
import { StringProduct } from './string-product';
import { binomial, IRREPS, placeOf, type Strings } from './strings';
import { coefficientsOf, pairCreators } from './terms';
import { LINE_BYTES, Tiles } from './tiles';

/** The lines in a tile: every row string, or a row for each orbital. Symmetry leaves part of it untouched. */
function tileLines(integrals: FermionIntegrals): number {
  const { orbitals, electrons } = integrals;
  const [rows, columns] = spinsByStrings(integrals).map((spin) => binomial(orbitals, electrons[spin]));
  return Math.max(rows, orbitals * columns);
}

function workBytes(integrals: FermionIntegrals, threads: number): number {
  const { orbitals: n, electrons, orbitalIrreps } = integrals;
  const holes = SPINS.map((spin) => binomial(n, electrons[spin] - 1) + binomial(n, electrons[spin] - 2));
  const pairs = pairCreators(orbitalIrreps.alpha, orbitalIrreps.beta);
  const unlike = IRREPS.reduce((sum, irrep) => sum + pairs.filter((pair) => pair.irrep === irrep).length ** 2, 0);
  // The term of each spin is a quarter the size of that between them.
  return 4 * n * (holes[0] + holes[1]) + 12 * unlike + threads * 2 * LINE_BYTES * tileLines(integrals);
}

function stringBasis(integrals: FermionIntegrals, communicator: Communicator): DenseBasis {
  const bytes = workBytes(integrals, communicator.size);
  if (bytes > 0.9 * MAX_PAGES * WASM_PAGE) {
    throw new InputError(
      `The string tables of this sector need ${(bytes / 2 ** 30).toFixed(1)} GiB of memory, and the limit is 3.6.`,
      { hint: communicator.size > 1 ? 'Use fewer threads.' : 'Use fewer orbitals, or a stochastic method.' },
    );
  }
  const layout = communicator.share(() => buildLayout(integrals));
  const { rows, columns, rowSpin, columnSpin, blocks } = layout;
  const tiles = new Tiles(layout.memory, integrals.orbitals, tileLines(integrals));
  const half = bitsPerSpin(integrals);
  const keyWords = half / 16;
  const stringAt = ({ electrons, occupied }: Strings, place: number): number[] => [
    ...occupied.subarray(place * electrons, (place + 1) * electrons),
  ];
  return {
    indicesOf: (keys) =>
      Array.from({ length: keys.length / keyWords }, (_, j) => {
        const occupation = decodeDeterminant(keys.subarray(j * keyWords, (j + 1) * keyWords), integrals);
        const block = blocks[determinantIrrep(integrals, { ...occupation, [columnSpin]: [] })];
        const row = placeOf(rows, occupation[rowSpin]) - block.firstRow;
        return block.offset + row * block.columns + placeOf(columns, occupation[columnSpin]) - block.firstColumn;
      }),
    keyAt(index) {
      const block = blocks[blocks.findLastIndex(({ offset }) => offset <= index)];
      const row = stringAt(rows, block.firstRow + Math.floor((index - block.offset) / block.columns));
      const column = stringAt(columns, block.firstColumn + ((index - block.offset) % block.columns));
      return encodeDeterminants([{ alpha: column, beta: column, [rowSpin]: row }], half);
    },
    product: (weight, spinWeight) =>
      new StringProduct(integrals, layout, tiles, coefficientsOf(integrals, weight, spinWeight), communicator),
  };
}

/** A vector over determinants as a matrix over the strings of the two spins. */
export function stringForm(integrals: FermionIntegrals, communicator: Communicator): DenseForm {
  return { memory: (threads) => workBytes(integrals, threads), basis: () => stringBasis(integrals, communicator) };
}
