import { determinantEnergy, freezeCore, pairIndex, referenceDeterminant, sectorDimension } from '@ergode/fermions';
import { readFcidump } from '@ergode/formats';
import { type Context, filesService, RunError } from '@ergode/kernel';
import { memoryFile, refusalOf, testContext } from '@ergode/testkit';
import { describe, expect, test } from 'vitest';
import { exampleFile, solveNaively } from '../../../packages/fermions/test/models';
import { dimer, WATER } from '../../../packages/gaussians/test/systems';
import { hartreeFock, molecule } from '.';

const N2 = { atoms: dimer('N', 1.098) };
const NEON = { atoms: [['Ne', 0, 0, 0]], basis: 'cc-pvdz' };

function create(options: object, context: Context = testContext()) {
  return molecule.create({ atoms: WATER, basis: 'sto-3g', charge: 0, frozen: 0, symmetry: true, ...options }, context);
}

function run(options: object, methodOptions: object = {}) {
  const base = testContext();
  let written = '';
  const files = { write: (_: string, chunks: Iterable<string>) => (written = [...chunks].join('')) };
  const context = {
    ...base,
    service: (service: any): any => (service === filesService ? files : base.service(service)),
  };
  const operator = create(options, context);
  const method = hartreeFock.create({ operator, tolerance: 1e-8, maxIterations: 100, ...methodOptions }, context);
  const state = method.init();
  while (!method.progress(state).done) method.step(state);
  const results: any = Object.fromEntries(
    Object.entries(method.result(state)).map(([name, { value }]) => [name, value]),
  );
  return { results, written, warnings: base.warnings };
}

function warningsOf(options: object) {
  const context = testContext();
  create(options, context).integrals();
  return context.warnings;
}

describe("against Psi4's FCIDUMP files", () => {
  test.each([
    ['h2o-sto3g', {}, -74.96306313],
    ['h2o-631g', { basis: '6-31G', frozen: 1 }, -75.983948498],
    ['n2-sto3g', N2, -107.495975031],
    ['ne-augccpvdz', { ...NEON, basis: 'aug-cc-pvdz', frozen: 'core' }, -128.496349731],
    ['c2-ccpvdz', { atoms: dimer('C', 1.27273), basis: 'cc-pvdz', frozen: 'core' }, -75.386456656],
  ])('%s has the same energy, sector and invariants', (name, options, energy) => {
    const ours = create(options).integrals();
    const theirs = readFcidump(exampleFile(name), Infinity).integrals;
    const lowest = [...Array(ours.electrons.alpha).keys()];
    expect(determinantEnergy(ours, { alpha: lowest, beta: lowest })).toBeCloseTo(energy, 6);
    expect(sectorDimension(ours)).toBe(sectorDimension(theirs));
    expect(ours.constant).toBeCloseTo(theirs.constant, 5);
    // Σ h_pq² and Σ (pq|rs)² over all indices do not change when the active orbitals mix.
    const [a, b] = [ours, theirs].map(({ orbitals: n, oneBody, twoBody }) => {
      const weights = new Float64Array(pairIndex(n, 0)).fill(2);
      for (let p = 0; p < n; p++) weights[pairIndex(p, p)] = 1;
      const term = (x: number, at: number) =>
        x * x * weights[at % weights.length] * weights[Math.floor(at / weights.length)];
      return [Math.hypot(...oneBody.alpha), Math.sqrt(twoBody.alpha.reduce((sum, x, at) => sum + term(x, at), 0))];
    });
    a.forEach((norm, at) => expect(norm).toBeCloseTo(b[at], 5));
  });

  test.each([{}, { symmetry: false }])('water has the full CI energy with %j', (options) => {
    expect(solveNaively(create(options).integrals()).energy).toBeCloseTo(-75.012647119, 8);
  });

  test('a triplet has it too, over ROHF orbitals and in another irrep', () => {
    const integrals = create({ multiplicity: 3, irrep: 'a1' }).integrals();
    expect(integrals).toMatchObject({ electrons: { alpha: 6, beta: 4 }, irrepNames: ['A1', 'B1', 'B2', 'A2'] });
    expect(solveNaively(integrals).energy).toBeCloseTo(-74.511011002, 8);
  });
});

test("occupation chooses among the solutions of stretched C2, which have Psi4's energies", () => {
  const c2 = { atoms: dimer('C', 2.22254), basis: 'cc-pvdz' };
  expect(run(c2).results).toMatchObject({
    energy: expect.closeTo(-75.212594548, 8),
    doublyOccupied: [3, 1, 0, 0, 2, 0, 0, 0],
  });
  const { results, warnings } = run({ ...c2, occupation: { Ag: 2, B1u: 2, b2u: 1, 2: 1 } });
  expect([results.energy, warnings]).toEqual([expect.closeTo(-75.11336, 5), []]);
});

test('the orbitals are labelled as in the textbooks', () => {
  expect(run({}).results).toMatchObject({
    pointGroup: 'C2v',
    orbitalIrreps: ['A1', 'A1', 'B2', 'A1', 'B1', 'A1', 'B2'],
    orbitalOccupations: [2, 2, 2, 2, 2, 0, 0],
    axes: [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
  });
  expect(run({ atoms: dimer('O', 1.208), multiplicity: 3 }).results.irrep).toBe('B1g');
});

test('an export reads back to the same integrals, with the core folded in as freezeCore does it', () => {
  const options = { basis: '6-31g', charge: 1, frozen: 1, active: 6 };
  const { results, written } = run(options, { write: 'out.fcidump' });
  const { integrals } = readFcidump(memoryFile('out.fcidump', written), Infinity);
  expect(integrals).toMatchObject({ orbitals: 6, electrons: { alpha: 4, beta: 3 }, irrep: 1 });
  expect(determinantEnergy(integrals, referenceDeterminant(integrals))).toBeCloseTo(results.energy, 10);
  const late = freezeCore(create({ ...options, frozen: 0, active: 7 }).integrals(), 1);
  expect(solveNaively(integrals).energy).toBeCloseTo(solveNaively(late).energy, 10);
});

test('a repeated function is dropped, and leaves the energy as it was', () => {
  const shell = 'S 1 1.00\n0.8 1.0\n';
  const helium = (shells: string) =>
    run({ atoms: [['He', 0, 0, 0]], basis: { file: memoryFile('a.gbs', `He 0\n${shells}****`) } });
  const { results, warnings } = helium(shell + shell);
  // E = 3α − (8√2 − 2) √(α / π) for one Gaussian.
  expect(results.energy).toBeCloseTo(2.4 - (8 * Math.SQRT2 - 2) * Math.sqrt(0.8 / Math.PI), 12);
  expect([results.basisFunctions, results.orbitalEnergies.length, warnings]).toEqual([
    2,
    1,
    [expect.stringMatching(/dependent/)],
  ]);
});

test('the work waits for the integrals, and is done once in shared memory', () => {
  let calls = 0;
  const context = testContext();
  const share = (build: () => any) => (calls++, structuredClone(build()));
  const operator = create({}, { ...context, communicator: { ...context.communicator, share } });
  expect(calls).toBe(0);
  expect(operator.integrals()).toBe(operator.integrals());
  expect([calls, operator.integrals().twoBody.mixed.buffer]).toEqual([1, expect.any(SharedArrayBuffer)]);
});

test.each<[object, RegExp?]>([
  [{ ...NEON, frozen: 'core', active: 7 }],
  [{ ...NEON, frozen: 3 }, /"frozen: 3" cuts.*"frozen: 5"/],
  [{ ...NEON, frozen: 1, active: 5 }, /"active: 5" cuts.*"active: 4"/],
  [{ atoms: WATER.with(1, ['H', 0, 0.7571, 0.587]) }, /C2v symmetry.*Cs is used/],
  [{ atoms: dimer('C', 1.27273), basis: '6-31g' }, /splits a degenerate shell.*Ag: 3/],
  [{ atoms: dimer('N', 1.116), basis: '6-31g', charge: 1 }, /"irrep: Ag"/],
  [{ atoms: dimer('N', 1.116), basis: '6-31g', charge: 1, irrep: 'Ag' }],
])('warns about %j', (options, warning = undefined) => {
  expect(warningsOf(options)).toEqual(warning ? [expect.stringMatching(warning)] : []);
});

const chain = (length: number) => Array.from({ length }, (_, k) => ['C', Math.sin(k * k), Math.cos(k), 1.5 * k]);

test.each<[object, string, RegExp]>([
  [{ multiplicity: 2 }, 'multiplicity', /10 electrons.*odd number from 1 to 11/],
  [{ multiplicity: 13 }, 'multiplicity', /impossible/],
  [{ multiplicity: 7 }, 'multiplicity', /8 electrons have the same spin.*room for 7/],
  [{ charge: 10 }, 'charge', /no electrons/],
  [{ charge: -6 }, 'charge', /room for 7/],
  [{ atoms: dimer('Fe', 2) }, 'basis', /no functions for Fe/],
  [{ atoms: dimer('H', 0) }, 'atoms', /coincide/],
  [{ basis: 'cc-pvzd' }, 'basis', /nearest is "cc-pv.z".*psi4-data/],
  [{ basis: 'my.gbs' }, 'basis', /file: my.gbs/],
  [
    { atoms: dimer('H', 1), basis: { file: memoryFile('a.gbs', 'H 0\nS 2 1\n1 1\n1 -1\n****') } },
    'basis',
    /normalised/,
  ],
  [{ atoms: chain(30), basis: 'cc-pvdz' }, 'basis', /420 basis functions need/],
  [{ irrep: 'Ag' }, 'irrep', /C2v.*A1 \(1\), B1 \(2\)/],
  [{ irrep: 5 }, 'irrep', /no irrep 5/],
  [{ occupation: { A1: 3, B1: 1 } }, 'occupation', /adds up to 4.*have 5/],
  [{ occupation: { A1: 3, B1: 2 } }, 'occupation', /2 of the B1 orbitals.*has 1/],
  [{ occupation: { A1: 3, a1: 2 } }, 'occupation', /twice/],
  [{ occupation: { E: 5 } }, 'occupation', /no irrep "E"/],
  [{ frozen: 6 }, 'frozen', /number 5/],
  [{ frozen: 1, active: 3 }, 'active', /from 4.*to 6/],
  [{ active: 8 }, 'active', /to 7/],
])('refuses bad options when it is created, case %#', (options, option, cause) => {
  const { message, location } = refusalOf(() => create(options));
  expect([location.option, `${message} ${location.hint}`]).toEqual([option, expect.stringMatching(cause)]);
});

test('refuses an empty sector, a transformation that cannot fit, and writing over an input', () => {
  expect(refusalOf(() => create({ atoms: dimer('H', 0.74), irrep: 'Au' }).integrals()).location.hint).toMatch(
    /Ag, B1u\./,
  );
  expect(refusalOf(() => create({ atoms: chain(14), basis: 'cc-pvdz' }).integrals()).message).toMatch(
    /196 orbitals need/,
  );
  expect(refusalOf(() => run({}, { write: 'water.xyz' })).location.option).toBe('write');
});

test('an SCF that does not converge is an error', () => {
  expect(() => run({}, { maxIterations: 3 })).toThrow(RunError);
});
