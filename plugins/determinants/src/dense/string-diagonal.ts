import type { Spin } from '../moves';
import { type Layout, rowsAmong } from './layout';
import type { Strings } from './strings';
import type { Coefficients } from './terms';

/** The energy of a string's electrons by themselves, by its place. */
function stringEnergy(
  { electrons, occupied }: Strings,
  coefficients: Coefficients,
  spin: Spin,
): (place: number) => number {
  const [one, like] = [coefficients.one(spin), coefficients.like(spin)];
  return (place) => {
    let energy = 0;
    for (let first = place * electrons, k = first; k < first + electrons; k++) {
      const u = occupied[k];
      energy += one(0, u, 0, u);
      for (let l = first; l < k; l++) energy += like(u, occupied[l], u, occupied[l]);
    }
    return energy;
  };
}

/** Each element is the energy of its two strings, plus that of the column's electrons in the field of the row's. */
export function writeDiagonal(
  { rows, columns, rowSpin, columnSpin, blocks }: Layout,
  orbitals: number,
  coefficients: Coefficients,
  first: number,
  out: Float64Array,
): void {
  const rowEnergy = stringEnergy(rows, coefficients, rowSpin);
  const columnEnergy = stringEnergy(columns, coefficients, columnSpin);
  const columnEnergies = Float64Array.from(columns.places, (_, place) => columnEnergy(place));
  const unlike = coefficients.unlike(rowSpin);
  const field = new Float64Array(orbitals);
  const { electrons, occupied } = columns;
  for (const block of blocks) {
    const [from, to] = rowsAmong(block, first, out.length);
    for (let row = from; row < to; row++) {
      const place = block.firstRow + row;
      const own = coefficients.constant + rowEnergy(place);
      field.fill(0);
      for (const u of rows.occupied.subarray(place * rows.electrons, (place + 1) * rows.electrons)) {
        for (let v = 0; v < orbitals; v++) field[v] += unlike(u, v, u, v);
      }
      const start = block.offset + row * block.columns - first;
      for (let at = Math.max(0, start); at < Math.min(out.length, start + block.columns); at++) {
        const column = block.firstColumn + at - start;
        let energy = columnEnergies[column];
        for (let k = column * electrons; k < (column + 1) * electrons; k++) energy += field[occupied[k]];
        out[at] = own + energy;
      }
    }
  }
}
