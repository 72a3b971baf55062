import type { Atoms } from '@ergode/formats';

/** Nuclei and electrons. The electrons with spin up come first, and are at least as many as the others. */
export interface Molecule {
  readonly charges: readonly number[];
  /** x, y and z of each nucleus, in bohr. */
  readonly nuclei: Float64Array;
  readonly up: number;
  readonly electrons: number;
}

/** A function of one electron is handled as five numbers: its value, its gradient and its Laplacian. */
export const JET = 5;

export interface Orbitals {
  /** Writes a jet for each occupied orbital. Electrons with spin down fill the first ones. */
  evaluate(point: Float64Array, out: Float64Array): void;
}

export function moleculeOf({ numbers, positions }: Atoms, up: number, down: number): Molecule {
  return { charges: numbers, nuclei: Float64Array.from(positions.flat()), up, electrons: up + down };
}

export function separation({ nuclei }: Molecule, a: number, b: number): number {
  return Math.hypot(...[0, 1, 2].map((axis) => nuclei[3 * a + axis] - nuclei[3 * b + axis]));
}

/** The distance between the points that start at `a[i]` and `b[j]`. */
export function distance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = a[i] - b[j];
  const y = a[i + 1] - b[j + 1];
  const z = a[i + 2] - b[j + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

export function nuclearRepulsion(molecule: Molecule): number {
  const { charges } = molecule;
  let energy = 0;
  for (let a = 0; a < charges.length; a++) {
    for (let b = 0; b < a; b++) energy += (charges[a] * charges[b]) / separation(molecule, a, b);
  }
  return energy;
}

/** The Coulomb energy of the electrons at `positions[from]` onwards, with each other and with the nuclei. */
export function electronPotential(
  { charges, nuclei, electrons }: Molecule,
  positions: Float64Array,
  from: number,
): number {
  let energy = 0;
  for (let i = from; i < from + 3 * electrons; i += 3) {
    for (let a = 0; a < charges.length; a++) energy -= charges[a] / distance(positions, i, nuclei, 3 * a);
    for (let j = from; j < i; j += 3) energy += 1 / distance(positions, i, positions, j);
  }
  return energy;
}
