import { memoryFile, refusalOf, testContext } from '@ergode/testkit';
import { describe, expect, test } from 'vitest';
import { exampleFile, solveNaively } from '../../../packages/fermions/test/models';
import { fcidump } from '.';

type Options = Partial<Parameters<typeof fcidump.create>[0]>;

function open(options: Options, context = testContext()) {
  const integrals = fcidump.create({ file: exampleFile('h2o-sto3g'), frozen: 0, ...options }, context).integrals();
  return { integrals, warnings: context.warnings };
}

/** Two electrons in two orbitals, a gap apart. Below a gap of 0.2 the lowest determinant is an open shell. */
function twoLevels(keys: string, gap: number) {
  const body = `1 1 1 1 1\n1 2 2 2 2\n0.8 2 2 1 1\n0.1 2 1 2 1\n-2 1 1 0 0\n${gap - 2} 2 2 0 0\n0 0 0 0 0`;
  return memoryFile('FCIDUMP', `&FCI NORB=2,NELEC=2,\n${keys}/\n${body}`);
}

test("water has Psi4's ground state, and its first triplet with ms2: 2", () => {
  expect(solveNaively(open({}).integrals).energy).toBeCloseTo(-75.012647119, 8);
  expect(solveNaively(open({ ms2: 2 }).integrals).energy).toBeCloseTo(-74.511011002, 8);
  expect(open({ ms2: -2, frozen: 1 }).integrals).toMatchObject({
    orbitals: 6,
    electrons: { alpha: 3, beta: 5 },
    unit: 'hartree',
  });
});

describe("the sector's irrep", () => {
  test.each<[string, number, Options, number, RegExp?]>([
    ['ORBSYM=1,3', 1, {}, 0],
    ['ORBSYM=1,3,ISYM=3', 1, {}, 2, /ISYM = 3.*Hartree-Fock determinant has irrep 1/],
    ['ORBSYM=1,3,ISYM=3', 1, { irrep: 3 }, 2],
    ['ORBSYM=1,3,MS2=2', 1, {}, 2],
    ['ORBSYM=1,3,ISYM=0', 1, { ms2: 2 }, 2],
    ['ORBSYM=0,2', 1, { irrep: 3 }, 2, /label 2/],
    // A half-filled degenerate shell, as in O2.
    ['ORBSYM=2,3', 0, {}, 3],
    ['ORBSYM=2,3,ISYM=1', 0, {}, 0, /ISYM = 1.*irrep 4/],
    // An open-shell determinant below the closed shell, as in C2.
    ['ORBSYM=1,3,ISYM=1', 0.1, {}, 0],
    ['ORBSYM=1,3', 0.1, {}, 0, /open-shell.*irrep 3/],
    ['ORBSYM=1,3,ISYM=1,MS2=2', 0.1, { ms2: 0 }, 0, /open-shell.*irrep 3/],
  ])('with %s, a gap of %d and %j', (keys, gap, options, irrep, warning = undefined) => {
    const { integrals, warnings } = open({ file: twoLevels(keys, gap), ...options });
    expect(integrals.irrep).toBe(irrep);
    expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  });
});

test.each<[Options, RegExp, object]>([
  [{ irrep: 5 }, /sector is empty/, { option: 'irrep', hint: expect.stringContaining('1, 2, 3, 4.') }],
  [{ irrep: 2, frozen: 5 }, /sector is empty/, { option: 'frozen' }],
  [{ frozen: 6 }, /at most 5/, { option: 'frozen' }],
  [{ ms2: 1 }, /even number from -4 to 4/, { option: 'ms2' }],
  [{ ms2: 6 }, /-4 to 4/, { option: 'ms2' }],
  [{ file: twoLevels('ORBSYM=1,3,ISYM=2', 1) }, /sector is empty/, { file: 'FCIDUMP', line: 2 }],
  [{ file: twoLevels('ORBSYM=1,3,ISYM=1', 1), ms2: 2 }, /sector is empty/, { option: 'ms2' }],
  [{ file: twoLevels('', 1), irrep: 2 }, /no usable ORBSYM/, { option: 'irrep' }],
])('refuses %j', (options, cause, location) => {
  expect(refusalOf(() => open(options))).toMatchObject({ message: expect.stringMatching(cause), location });
});

test('a thread that did not read the file gets its warnings and the same memory', () => {
  let built: any;
  const context = testContext();
  const share = (build: () => any) => structuredClone((built = build()));
  const { integrals, warnings } = open(
    { ms2: 2, frozen: 1 },
    { ...context, communicator: { ...context.communicator, share } },
  );
  expect(warnings).toEqual([expect.stringMatching(/ISYM/)]);
  built.integrals.twoBody.alpha[0] = 42;
  expect(integrals.twoBody.mixed[0]).toBe(42);
  expect(integrals.twoBody.beta).toBe(integrals.twoBody.alpha);
});
