import { type FermionIntegrals, serialCommunicator } from '@ergode/kernel';
import { fcidump } from '@ergode/plugin-fcidump';
import { naiveHamiltonian, naiveSector, testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { columnsOf } from '../../../plugins/determinants/test/columns';
import { anyIntegrals, exampleFile } from '../../fermions/test/models';
import { selectStates } from '.';

const molecule = (name: string, frozen = 0) =>
  columnsOf(fcidump.create({ file: exampleFile(name), frozen }, testContext()).integrals());

const spectrumOf = (integrals: FermionIntegrals) =>
  new EigenvalueDecomposition(new Matrix(naiveHamiltonian(integrals).matrix), { assumeSymmetric: true })
    .realEigenvalues;

test('a whole sector gives its exact eigenvalues at either end', () => {
  fc.assert(
    fc.property(anyIntegrals(5), fc.constantFrom('lowest', 'highest'), (integrals, end) => {
      fc.pre(naiveSector(integrals).length > 0);
      const exact = spectrumOf(integrals).sort((a, b) => (end === 'lowest' ? a - b : b - a));
      const roots = Math.min(3, exact.length);
      const { values } = selectStates(columnsOf(integrals), serialCommunicator, { size: 1000, roots, end });
      expect(values).toEqual(exact.slice(0, roots).map((value) => expect.closeTo(value, 8)));
    }),
    { numRuns: 40 },
  );
});

test("nitrogen's five lowest levels come with orthonormal vectors", () => {
  const exact = [-107.652703794, -107.026569846, -106.956402477, -106.93924823, -106.934265717];
  const selected = selectStates(molecule('n2-sto3g', 2), serialCommunicator, { size: 396, roots: 5, end: 'lowest' });
  expect(selected).toMatchObject({ converged: true, values: exact.map((value) => expect.closeTo(value, 8)) });
  const overlaps = selected.columns.map((a) => selected.columns.map((b) => a.reduce((sum, x, i) => sum + x * b[i], 0)));
  expect(overlaps).toEqual(exact.map((_, i) => exact.map((_, j) => expect.closeTo(+(i === j), 8))));
});

test("water's energy falls towards full CI from above as distinct states are added", () => {
  const operator = molecule('h2o-631g');
  const gaps = [1, 30, 300, 2000].map((size) => {
    const { count, keys, values } = selectStates(operator, serialCommunicator, { size, roots: 1, end: 'lowest' });
    const states = Array.from({ length: count }, (_, i) => keys.subarray(2 * i, 2 * i + 2).join());
    expect([count, new Set(states).size]).toEqual([size, size]);
    return values[0] + 76.119948428;
  });
  // One state is the Hartree-Fock determinant.
  expect(gaps[0]).toBeCloseTo(76.119948428 - 75.983948498, 7);
  expect(gaps).toEqual(gaps.toSorted((a, b) => b - a));
  expect(gaps[3]).toBeGreaterThan(0);
  expect(gaps[3]).toBeLessThan(0.01 * gaps[0]);
});
