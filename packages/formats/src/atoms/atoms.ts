/** CODATA 2018. */
export const ANGSTROMS_PER_BOHR = 0.529177210903;

export type Vector3 = readonly [number, number, number];

export interface Cell {
  /** The three lattice vectors, in bohr. */
  readonly vectors: readonly Vector3[];
  /** Whether the system repeats along each of them. */
  readonly periodic: readonly boolean[];
}

export interface Atoms {
  /** Atomic numbers. */
  readonly numbers: readonly number[];
  /** As the periodic table spells them. */
  readonly symbols: readonly string[];
  /** In bohr, in the input's order and axes. */
  readonly positions: readonly Vector3[];
  /** From an extended XYZ file's `Lattice` and `pbc`. */
  readonly cell?: Cell;
}

export function toBohr([x, y, z]: readonly number[]): Vector3 {
  return [x / ANGSTROMS_PER_BOHR, y / ANGSTROMS_PER_BOHR, z / ANGSTROMS_PER_BOHR];
}
