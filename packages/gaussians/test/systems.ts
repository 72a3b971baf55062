import { resolveAtoms } from '@ergode/formats';
import fc from 'fast-check';
import { expect } from 'vitest';
import table from '../fixtures/psi4-scf.json';
import { hartreeFock, type MoleculeInput, prepareMolecule, resolveBasis } from '../src';

export type AtomList = (string | number)[][];

export const WATER: AtomList = [
  ['O', 0, 0, 0],
  ['H', 0, 0.757, 0.587],
  ['H', 0, -0.757, 0.587],
];

export const dimer = (element: string, distance: number): AtomList => [
  [element, 0, 0, 0],
  [element, 0, 0, distance],
];

export const psi4Systems = table;
export const system = (name: string) => table.find((each) => each.name === name)!;

export function moleculeOf(input: Omit<MoleculeInput, 'atoms' | 'basis'> & { atoms: AtomList; basis: string }) {
  const atoms = resolveAtoms(input.atoms);
  return prepareMolecule({ ...input, atoms, basis: resolveBasis(input.basis, atoms.numbers) });
}

/** Three angles and a shift. */
export const motions = fc.array(
  fc.integer({ min: -3142, max: 3142 }).map((k) => k / 1000),
  { minLength: 6, maxLength: 6 },
);

export function rotate([x, y, z]: readonly number[], motion: readonly number[]) {
  for (const angle of motion.slice(0, 3)) {
    [x, y, z] = [z, Math.cos(angle) * x - Math.sin(angle) * y, Math.sin(angle) * x + Math.cos(angle) * y];
  }
  return [x, y, z];
}

export function move(atoms: AtomList, motion: readonly number[], decimals = 10): AtomList {
  return atoms.map(([element, ...position]) => [
    element,
    ...rotate(position as number[], motion).map((x, axis) => Number((x + motion[3 + axis]).toFixed(decimals))),
  ]);
}

/** The tolerance allows for the last digits of the two programs' basis sets. */
export function expectPsi4Energy(name: string) {
  const { atoms, group, energy, ...rest } = system(name);
  const [motion] = fc.sample(motions, { numRuns: 1, unbiased: true, seed: Math.round(-1000 * energy) });
  const molecule = moleculeOf({ ...rest, atoms: move(atoms, motion) });
  expect(molecule.frame.group.name).toBe(group);
  expect(hartreeFock(molecule).energy).toBeCloseTo(energy, 6);
}
