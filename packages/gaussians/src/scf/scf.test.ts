import { dot } from '@ergode/numerics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dimer, expectPsi4Energy, moleculeOf, motions, move, rotate, system, WATER } from '../../test/systems';
import { ANGSTROMS_PER_BOHR } from '@ergode/formats';
import { blockEigen } from '../matrix';
import { evaluate } from './determinant';
import { Hamiltonian } from './hamiltonian';
import { descend } from './newton';
import { Rotations } from './rotations';
import { hartreeFock } from './solve';

test.each([
  ...['CHFCl', 'HO2', 'ethane', 'CH4', 'O2'],
  ...['H in sto-3g', 'C in cc-pvdz', 'S in aug-cc-pvdz', 'H2 triplet', 'water at 2.9 Å', 'N2 at 3 Å'],
  // Aufbau alone stops on a higher solution for these.
  ...['B2 triplet', 'O2 at 2.4 Å', 'N2+'],
])("%s, turned and shifted, has Psi4's energy", expectPsi4Energy);

test('the dipole of an ion turns with it, and moves with the origin', () => {
  const hydroxide = [
    ['O', 0, 0, 0],
    ['H', 0, 0, 0.97],
  ];
  const dipole = (atoms: typeof WATER) => hartreeFock(moleculeOf({ atoms, basis: 'sto-3g', charge: -1 })).dipole;
  const upright = dipole(hydroxide);
  fc.assert(
    fc.property(motions, (motion) => {
      const moved = dipole(move(hydroxide, motion));
      rotate(upright, motion).forEach((x, axis) =>
        expect(moved[axis]).toBeCloseTo(x - motion[3 + axis] / ANGSTROMS_PER_BOHR, 7),
      );
    }),
    { numRuns: 5 },
  );
});

test("C2 keeps its full π shell, and the lower solution that splits it has Psi4's energy", () => {
  const molecule = moleculeOf({ atoms: dimer('C', 1.27273), basis: 'cc-pvdz' });
  const { energy, brokenSymmetry } = hartreeFock(molecule);
  expect(energy).toBeCloseTo(-75.386456656, 8);
  expect(brokenSymmetry?.energy).toBeCloseTo(-75.426500542, 7);
  expect(hartreeFock(molecule, { doublyOccupied: [3, 0, 1, 0, 2, 0, 0, 0] }).energy).toBeCloseTo(-75.426500542, 8);
});

test('atoms far apart have the sum of their energies', () => {
  const { energy } = hartreeFock(moleculeOf({ atoms: dimer('N', 500), basis: '6-31g', multiplicity: 7 }));
  expect(energy).toBeCloseTo(2 * system('N in 6-31g').energy, 6);
});

test.each([0, 1])("with charge %d, the gradient and the Hessian are the energy's derivatives", (charge) => {
  const hamiltonian = new Hamiltonian(moleculeOf({ atoms: WATER, basis: '6-31g', charge }));
  const { irreps } = hamiltonian.basis;
  const { vectors } = blockEigen(hamiltonian.core, irreps);
  const rank = (p: number) => p - irreps.indexOf(irreps[p]);
  const occupations = irreps.map((irrep, p) =>
    irrep === 0 && rank(p) === 2 ? 2 - charge : rank(p) < (irrep === 0 ? 2 : 1) ? 2 : 0,
  );
  const start = evaluate(hamiltonian, vectors, occupations);
  const rotations = new Rotations(hamiltonian, start);
  const step = rotations.gradient.map((_, at) => Math.sin(at + 1));
  const h = 1e-4;
  const [up, down] = [h, -h].map((length) => rotations.take(step.map((x) => length * x)).energy);
  expect((up - down) / (2 * h)).toBeCloseTo(dot(step, rotations.gradient), 4);
  expect((up + down - 2 * start.energy) / h ** 2).toBeCloseTo(dot(step, rotations.curvature(step)), 3);
  // Newton's method alone gets there from the bare nuclei's orbitals.
  const { determinant } = descend(hamiltonian, start, { tolerance: 1e-8, maxIterations: 30 });
  expect(determinant.error).toBeLessThan(1e-8);
  if (charge === 0) expect(determinant.energy).toBeCloseTo(-75.983948498, 7);
});
