import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sectorDimension } from '@ergode/fermions';
import { memoryFile, refusalOf, testContext } from '@ergode/testkit';
import { describe, expect, test } from 'vitest';
import { solveNaively } from '../../../packages/fermions/test/models';
import { fcidump } from '.';

function open(folder: string, name: string) {
  const context = testContext();
  const file = memoryFile(name, readFileSync(join(folder, `${name}.fcidump`)));
  return { integrals: fcidump.create({ file, frozen: 0 }, context).integrals(), warnings: context.warnings };
}

/** The sizes and energies come from a separate Slater-Condon program in NumPy and SciPy. */
function expectSector(folder: string, name: string, size: number, energy: number) {
  const { integrals, warnings } = open(folder, name);
  const solved = solveNaively(integrals);
  expect([sectorDimension(integrals), solved.size]).toEqual([size, size]);
  expect(solved.energy).toBeCloseTo(energy, 8);
  expect(warnings).toEqual(name === 'pyscf-o2-triplet' ? [expect.stringMatching(/ISYM = 1.*irrep 4/)] : []);
}

test.each([
  ['psi4-oh-uhf', 90, -74.3871847441],
  ['fortran-beh2', 169, -15.5951175626],
  ['zero-based-bh', 104, -24.8018948752],
  ['minimal-h4', 784, -2.1859388968],
])('%s', (name, size, energy) => {
  expectSector(fileURLToPath(new URL('../fixtures', import.meta.url)), name, size, energy);
});

const folder = process.env.ERGODE_FCIDUMP_DIALECTS ?? '';

describe.skipIf(!folder)("other programs' files (set ERGODE_FCIDUMP_DIALECTS; see docs/input-files.md)", () => {
  test.each([
    ['molpro-n-quartet', 1220, -54.4785509497],
    ['molpro-n2-extra-keys', 400, -3.2387516888],
    ['molpro-uhf-blocks', 24, -3.2787753458],
    ['molcas-n2', 56, -109.1850428008],
    ['qchem-h2o', 133, -72.7861961913],
    ['psi4-n2', 396, -107.6478660088],
    ['pyscf-o-fourfold', 10584, -74.83940813],
    ['pyscf-o2-triplet', 52, -147.9691538682],
    ['qiskit-lih', 225, -7.8824736254],
    ['hubbard-8-sites', 4900, -2.2758731308],
  ])('%s', (name, size, energy) => {
    expectSector(folder, name, size, energy);
  });

  test.each([
    ['periodic-h2', 7],
    ['rotating-ne', 5],
  ])('%s is refused', (name, line) => {
    expect(refusalOf(() => open(folder, name))).toMatchObject({
      message: expect.stringMatching(/complex/),
      location: { line },
    });
  });
});
