import { readFcidump } from '@ergode/formats';
import type { FermionIntegrals } from '@ergode/kernel';
import { naiveHamiltonian, naiveSector } from '@ergode/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { anyIntegrals, exampleFile, hubbardRing, randomIntegrals, solveNaively } from '../test/models';
import {
  determinantEnergy,
  determinantIrrep,
  extremeDeterminants,
  freezeCore,
  type Occupation,
  referenceDeterminant,
  sectorDimension,
} from '.';

const example = (name: string) => readFcidump(exampleFile(name)).integrals;
const names = (list: Occupation[]) => list.map(({ alpha, beta }) => `${alpha}|${beta}`);
const moves = (a: Occupation, b: Occupation) =>
  a.alpha.filter((p) => !b.alpha.includes(p)).length + a.beta.filter((p) => !b.beta.includes(p)).length;
const ends = [
  ['lowest', 1],
  ['highest', -1],
] as const;

/** The largest difference of two lists of one length. */
function distance(a: number[], b: number[]) {
  expect(a.length).toBe(b.length);
  return a.reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0);
}

function expectBestOfSector(integrals: FermionIntegrals, count: number) {
  const all = naiveSector(integrals).map((each) => determinantEnergy(integrals, each));
  for (const [end, sign] of ends) {
    const found = extremeDeterminants(integrals, end, count);
    const best = all.sort((a, b) => sign * (a - b)).slice(0, count);
    const energies = found.map((each) => determinantEnergy(integrals, each));
    expect(distance(energies, best)).toBeLessThan(1e-7);
    expect(new Set(names(found)).size).toBe(found.length);
  }
}

test('the naive Hamiltonian solves the Hubbard dimer', () => {
  expect(solveNaively(hubbardRing(2, 1, 1, 3)).energy).toBeCloseTo((3 - Math.sqrt(9 + 16)) / 2, 10);
});

test('dimension, diagonal and irrep agree with the naive Hamiltonian', () => {
  fc.assert(
    fc.property(anyIntegrals(4), (integrals) => {
      const { occupations, matrix } = naiveHamiltonian(integrals);
      expect(sectorDimension(integrals)).toBe(occupations.length);
      occupations.forEach((each, i) => {
        expect(determinantEnergy(integrals, each)).toBeCloseTo(matrix[i][i], 11);
        expect(determinantIrrep(integrals, each)).toBe(integrals.irrep);
      });
    }),
  );
});

test.each([
  ['h2o-sto3g', 133, -74.96306313],
  ['h2o-631g', 61441, -75.983948498],
  ['n2-sto3g', 1824, -107.495975031],
  ['ne-augccpvdz', 6693283, -128.496349731],
])("%s has its dimension and Psi4's Hartree-Fock energy", (name, dimension, energy) => {
  const integrals = example(name);
  expect(sectorDimension(integrals)).toBe(dimension);
  expect(determinantEnergy(integrals, referenceDeterminant(integrals))).toBeCloseTo(energy, 8);
  expect(extremeDeterminants(integrals, 'lowest', 50)[0]).toEqual(referenceDeterminant(integrals));
});

describe('extremeDeterminants', () => {
  test('gives a small sector whole', () => {
    fc.assert(
      fc.property(anyIntegrals(6), (integrals) => {
        const sector = naiveSector(integrals);
        const found = extremeDeterminants(integrals, 'lowest', Math.max(1, sector.length));
        expect(names(found).sort()).toEqual(names(sector).sort());
      }),
    );
  });

  test('stays in the sector and in order, and no move leads to a better determinant that it left out', () => {
    const large = fc
      .tuple(fc.nat(), fc.integer({ min: 2, max: 5 }), fc.integer({ min: 2, max: 5 }), fc.boolean())
      .map(([seed, alpha, beta, restricted]) => randomIntegrals(seed, 8, alpha, beta, restricted, seed % 2 ? 2 : 8));
    fc.assert(
      fc.property(large, fc.integer({ min: 1, max: 40 }), fc.constantFrom(...ends), (integrals, count, [end, sign]) => {
        const sector = naiveSector(integrals);
        const found = extremeDeterminants(integrals, end, count);
        const energy = (each: Occupation) => sign * determinantEnergy(integrals, each);
        const energies = found.map(energy);
        expect(new Set(names(found)).size).toBe(Math.min(count, sector.length));
        expect(names(sector)).toEqual(expect.arrayContaining(names(found)));
        expect(
          distance(
            energies,
            energies.toSorted((a, b) => a - b),
          ),
        ).toBeLessThan(1e-12);
        const better = sector.filter((each) => energy(each) < energies.at(-1)! - 1e-8);
        const reachable = better.filter((a) => found.some((b) => moves(a, b) <= 2));
        expect(names(found)).toEqual(expect.arrayContaining(names(reachable)));
      }),
      { numRuns: 30 },
    );
  });

  test.each([0, 1, 5])('finds the best 200 of nitrogen in irrep %i', (irrep) => {
    expectBestOfSector({ ...example('n2-sto3g'), irrep }, 200);
  });

  test.each([31, 32, 33, 64, 65])('finds the best with %i orbitals, one spin empty or full', (n) => {
    const site = (p: number) => Math.cos(p + 1 - n);
    for (const [alpha, beta] of [
      [1, 1],
      [2, 0],
      [n, n < 40 ? n - 2 : n - 1],
      [0, 0],
      [n, n],
    ]) {
      expectBestOfSector(hubbardRing(n, alpha, beta, 4, site), 20);
    }
  });

  test('ends on the degenerate levels of a half-filled lattice', () => {
    const integrals = hubbardRing(40, 20, 20, 4);
    for (const [end, energy] of [
      ['lowest', 0],
      ['highest', 80],
    ] as const) {
      const found = extremeDeterminants(integrals, end, 300);
      expect(new Set(names(found)).size).toBe(300);
      expect(new Set(found.map((each) => determinantEnergy(integrals, each)))).toEqual(new Set([energy]));
    }
  });
});

describe('freezeCore', () => {
  test("gives Psi4's frozen-core energy of nitrogen", () => {
    const { size, energy } = solveNaively(freezeCore(example('n2-sto3g'), 2));
    expect(size).toBe(396);
    expect(energy).toBeCloseTo(-107.652703794, 8);
  });

  test('gives the block of H in which the core is occupied', () => {
    fc.assert(
      fc.property(anyIntegrals(5, 2), fc.nat(), fc.nat(), (integrals, pickAlpha, pickBeta) => {
        const { orbitals: n, electrons, oneBody, restricted } = integrals;
        fc.pre(electrons.alpha > 0 && electrons.beta > 0);
        const core = { alpha: pickAlpha % n, beta: (restricted ? pickAlpha : pickBeta) % n };
        const deepen = (spin: 'alpha' | 'beta') => oneBody[spin].with(core[spin] * (n + 1), -100);
        const deep = { ...integrals, oneBody: { alpha: deepen('alpha'), beta: deepen('beta') } };
        const kept = naiveSector(deep).filter(
          ({ alpha, beta }) => alpha.includes(core.alpha) && beta.includes(core.beta),
        );
        // Moving the core's operators to the front gives each determinant a sign.
        const signs = kept.map(({ alpha, beta }) => (-1) ** (alpha.indexOf(core.alpha) + beta.indexOf(core.beta)));
        const block = naiveHamiltonian(deep, kept).matrix.flatMap((row, i) =>
          row.map((x, j) => signs[i] * signs[j] * x),
        );
        expect(distance(naiveHamiltonian(freezeCore(deep, 1)).matrix.flat(), block)).toBeLessThan(1e-11);
      }),
    );
  });
});
