import type { Atoms, BasisSet } from '@ergode/formats';
import { type BySpin, InputError } from '@ergode/kernel';
import { countFunctions, placeShells, type Shell } from './basis/shells';
import { repulsionSize } from './integrals/repulsion';
import { adaptedBasis, type AdaptedBasis, shellImages } from './symmetry/adapted';
import { findFrame, type Frame } from './symmetry/frame';

export interface MoleculeInput {
  readonly atoms: Atoms;
  readonly basis: BasisSet;
  /** The default is 0. */
  readonly charge?: number;
  /** 2S + 1. The default is the least possible. */
  readonly multiplicity?: number;
  /** The default is true. */
  readonly symmetry?: boolean;
}

/** A molecule that has been checked and moved to the standard axes of its point group. It is plain data. */
export interface Molecule {
  /** In the input's order, at their positions in the frame. */
  readonly atoms: Atoms;
  readonly frame: Frame;
  readonly basis: BasisSet;
  /** On those positions. */
  readonly shells: readonly Shell[];
  readonly adapted: AdaptedBasis;
  readonly charge: number;
  readonly electrons: BySpin<number>;
  /** What the two-electron integrals take, at most. */
  readonly storage: { readonly rows: number; readonly bytes: number };
}

function countElectrons({ atoms, charge = 0, multiplicity }: MoleculeInput): BySpin<number> {
  const protons = atoms.numbers.reduce((sum, number) => sum + number);
  const total = protons - charge;
  if (total < 1) {
    throw new InputError(`A charge of ${charge} leaves no electrons, since the nuclei have a charge of ${protons}.`, {
      option: 'charge',
    });
  }
  const unpaired = multiplicity === undefined ? total % 2 : multiplicity - 1;
  if (unpaired < 0 || unpaired > total || (total - unpaired) % 2 !== 0) {
    const [parity, least] = total % 2 === 0 ? ['an odd', 1] : ['an even', 2];
    throw new InputError(
      `Multiplicity ${multiplicity} is impossible with ${total} electron${total > 1 ? 's' : ''}: it must be ${parity} number from ${least} to ${total + 1}.`,
      {
        option: 'multiplicity',
        hint: 'It is 2S + 1, the number of unpaired electrons plus one. For an ion, set charge.',
      },
    );
  }
  return { alpha: (total + unpaired) / 2, beta: (total - unpaired) / 2 };
}

/** Refuses more electrons of one spin than there are orbitals. */
export function requireOrbitals({ alpha, beta }: BySpin<number>, orbitals: number, charge: number): void {
  if (alpha <= orbitals) return;
  const option = alpha + beta <= 2 * orbitals ? 'multiplicity' : charge < 0 ? 'charge' : 'basis';
  throw new InputError(
    `With charge ${charge} and multiplicity ${alpha - beta + 1}, ${alpha} electrons have the same spin, but the basis has room for ${orbitals}.`,
    { option, hint: 'Check the charge and the multiplicity, or use a larger basis.' },
  );
}

/** Refuses a stage that needs more than `memory` bytes. */
export function requireMemory(what: string, bytes: number, memory: number, hint = 'Use a smaller basis.'): void {
  if (bytes <= memory) return;
  const [needed, allowed] = [bytes, memory].map((each) => Number((each / 1e9).toPrecision(3)));
  throw new InputError(`${what} need at least ${needed} GB of memory, but this machine allows ${allowed} GB.`, {
    option: 'basis',
    hint,
  });
}

/** The quick part: it checks the input, finds the symmetry, and refuses integrals of more than `memory` bytes. */
export function prepareMolecule(input: MoleculeInput, memory = Infinity): Molecule {
  const { basis, charge = 0, symmetry = true } = input;
  const { numbers, symbols } = input.atoms;
  const electrons = countElectrons(input);
  const functions = countFunctions(placeShells(input.atoms, basis));
  requireOrbitals(electrons, functions, charge);
  const integrals = `The two-electron integrals of ${functions} basis functions`;
  // Even D2h leaves an eighth of them, and this spares a huge molecule the search for its symmetry.
  requireMemory(integrals, functions ** 4 / 8, memory);
  const frame = findFrame(input.atoms, symmetry);
  const atoms = { numbers, symbols, positions: frame.positions };
  const shells = placeShells(atoms, basis);
  const storage = repulsionSize(shells, shellImages(shells, frame));
  requireMemory(integrals, storage.bytes, memory);
  return { atoms, frame, basis, shells, adapted: adaptedBasis(shells, frame), charge, electrons, storage };
}
