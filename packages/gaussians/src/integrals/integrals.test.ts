import { readFileSync } from 'node:fs';
import { pairIndex } from '@ergode/fermions';
import { readGbs, resolveAtoms } from '@ergode/formats';
import { memoryFile } from '@ergode/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { moleculeOf, WATER } from '../../test/systems';
import { evaluateBasis, placeShells } from '../basis/shells';
import { Heap } from '../heap';
import { entry, inBasis, product, tabulate } from '../matrix';
import { prepareMolecule } from '../molecule';
import { Hamiltonian } from '../scf/hamiltonian';
import { hartreeFock } from '../scf/solve';
import { transformRepulsion } from './contract';
import { coulombEngine, oneElectronIntegrals } from './one-electron';
import { repulsionIntegrals } from './repulsion';

const invented = readFileSync(new URL('../../fixtures/high-momentum.gbs', import.meta.url), 'utf8');
const basisOf = (text: string) => readGbs(memoryFile('test.gbs', text));
const largestGap = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Array.from(a).reduce((most, x, at) => Math.max(most, Math.abs(x - b[at])), 0);

test('the Boys function agrees with quadrature to 1e-14, relatively, up to order 24', () => {
  const heap = new Heap();
  heap.loops.tabulateBoys(heap.reserve(31 * (16 * 108 + 1)), 24);
  const out = heap.reserve(26);
  // The tanh-sinh rule.
  const quadrature = (n: number, x: number) => {
    let sum = 0;
    for (let u = -4; u <= 4; u += 1 / 64) {
      const t = 1 / (1 + Math.exp(-Math.PI * Math.sinh(u)));
      sum +=
        (Math.PI * Math.cosh(u) * t * t ** (2 * n) * Math.exp(-x * t * t)) / (1 + Math.exp(Math.PI * Math.sinh(u)));
    }
    return sum / 64;
  };
  const argument = fc.oneof(
    fc.nat(130_000).map((k) => k / 1000),
    fc.double({ min: 0, max: 1, noNaN: true }),
  );
  fc.assert(
    fc.property(fc.nat(24), argument, (order, x) => {
      heap.loops.boys(order, x, out);
      for (const n of [0, order])
        expect(Math.abs(heap.doubles[out / 8 + n] / quadrature(n, x) - 1)).toBeLessThan(1e-14);
    }),
    { numRuns: 300 },
  );
});

test.each([
  ['spherical', 50, -3.260148014],
  ['cartesian', 71, -3.400689172],
])("%s functions up to h give Psi4's energy", (kind, functions, energy) => {
  const atoms = resolveAtoms([
    ['He', 0, 0, 0],
    ['H', 0.5, 0.6, 0.3],
    ['H', -0.4, 0.5, 0.9],
  ]);
  const field = hartreeFock(prepareMolecule({ atoms, basis: basisOf(`${kind}\n${invented}`) }));
  expect(field.coefficients.rows).toBe(functions);
  expect(field.energy).toBeCloseTo(energy, 8);
});

test('solid harmonics up to l = 7 are orthonormal, with the kinetic energy (l + 3/2) α', () => {
  const atom = resolveAtoms([['H', 0, 0, 0]]);
  const shells = placeShells(atom, basisOf(`H 0\n${[1, 2, 4, 7].map((l) => `L=${l} 1 1\n0.8 3\n`).join('')}****`));
  const { overlap, kinetic } = oneElectronIntegrals(shells, coulombEngine(shells, atom));
  const momenta = shells.flatMap(({ l, size }) => Array(size).fill(l));
  const diagonal = (value: (l: number) => number) => tabulate(32, 32, (i, j) => (i === j ? value(momenta[i]) : 0)).data;
  expect(
    largestGap(
      overlap.data,
      diagonal(() => 1),
    ),
  ).toBeLessThan(1e-12);
  expect(
    largestGap(
      kinetic.data,
      diagonal((l) => (l + 1.5) * 0.8),
    ),
  ).toBeLessThan(1e-11);
});

test('functions evaluated on a grid have the overlaps and moments of the integrals', () => {
  const atoms = resolveAtoms([
    ['H', 0, 0, 0],
    ['H', 0.3, 0.2, 0.4],
  ]);
  const shells = placeShells(atoms, basisOf('H 0\nSP 2 1\n0.9 0.4 0.5\n0.5 0.7 0.3\nP 1 1\n0.5 1\nF 1 1\n0.7 1\n****'));
  const { overlap, position } = oneElectronIntegrals(shells, coulombEngine(shells, atoms));
  const ticks = Array.from({ length: 21 }, (_, k) => 0.5 * k - 4.75);
  const points = ticks.flatMap((x) => ticks.flatMap((y) => ticks.map((z) => [x, y, z] as const)));
  const values = points.map((point) => evaluateBasis(shells, point));
  const integrate = (weight: (at: number) => number) =>
    product(
      tabulate(overlap.rows, points.length, (i, at) => 0.125 * weight(at) * values[at][i]),
      tabulate(points.length, overlap.rows, (at, j) => values[at][j]),
    ).data;
  expect(
    largestGap(
      overlap.data,
      integrate(() => 1),
    ),
  ).toBeLessThan(1e-5);
  expect(
    largestGap(
      position[1].data,
      integrate((at) => points[at][1]),
    ),
  ).toBeLessThan(1e-5);
});

test('the symmetry-unique integrals transform to the same table as all of them', () => {
  const molecule = moleculeOf({ atoms: WATER, basis: 'cc-pvdz' });
  const { basis, repulsion, oneElectron } = new Hamiltonian(molecule);
  const whole = repulsionIntegrals(molecule.shells, coulombEngine(molecule.shells, molecule.atoms));
  const table = transformRepulsion(repulsion, basis.vectors, basis.irreps);
  expect(repulsion.rows.length).toBeLessThan(whole.rows.length);
  expect(table).toHaveLength(pairIndex(24, 0) ** 2);
  expect(largestGap(table, transformRepulsion(whole, basis.vectors, Array(24).fill(0)))).toBeLessThan(1e-10);
  expect(entry(inBasis(oneElectron.overlap, basis.vectors), 23, 23)).toBeCloseTo(1, 12);
});
