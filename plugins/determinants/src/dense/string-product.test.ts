import type { FermionIntegrals, SparseColumns } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { naiveSector } from '@ergode/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyIntegrals, hubbardRing, randomIntegrals } from '../../../../packages/fermions/test/models';
import { columnsOf } from '../../test/columns';

/** Compares some rows of a product with the listed columns, and a product in pieces with the whole. */
function expectProduct(integrals: FermionIntegrals, cuts = [0.3, 0.31], weight = -2) {
  const operator = columnsOf(integrals);
  const { dimension, keyWords, spin } = operator;
  const basis = operator.dense!.basis();
  const random = deriveRandom(1, 'x');
  const x = Float64Array.from({ length: dimension }, () => random.uniform() - 0.5);
  const product = basis.product(weight, spin ? 0.7 : 0);
  const rows = (from: number, to: number) => {
    const out = new Float64Array(to - from);
    product.diagonal(from, out);
    out.forEach((value, i) => (out[i] = value * x[from + i]));
    product.addOffDiagonal(x, from, out);
    return [...out];
  };
  const listed = (matrix: SparseColumns, row: number) => {
    const own = new Float64Array(1);
    matrix.diagonal(basis.keyAt(row), own);
    const { keys, values, ends } = matrix.list(basis.keyAt(row));
    const indices = Array.from(basis.indicesOf(keys.subarray(0, ends[0] * keyWords)));
    return indices.reduce((sum, index, at) => sum + values[at] * x[index], own[0] * x[row]);
  };
  const whole = rows(0, dimension);
  for (let row = dimension - 1; row >= 0; row -= Math.ceil(dimension / (dimension > 1000 ? 5 : 60))) {
    expect(basis.indicesOf(basis.keyAt(row))).toEqual([row]);
    expect(whole[row]).toBeCloseTo(weight * listed(operator, row) + (spin ? 0.7 * listed(spin.squared(), row) : 0), 10);
  }
  const [a, b] = cuts.map((cut) => Math.floor(cut * dimension)).sort((p, q) => p - q);
  expect([...rows(0, a), ...rows(a, b), ...rows(b, dimension)].filter((value, i) => value !== whole[i])).toEqual([]);
}

test('the product is that of the columns in any small sector, however its rows are dealt', () => {
  const cut = fc.double({ min: 0, max: 1, noNaN: true });
  const sectors = anyIntegrals(7).filter((each) => naiveSector(each).length > 0);
  fc.assert(
    fc.property(sectors, cut, cut, fc.constantFrom(-2, 1, 0), (integrals, a, b, weight) =>
      expectProduct(integrals, [a, b], weight),
    ),
    { numRuns: 60 },
  );
});

test('sparse integrals', () => expectProduct(hubbardRing(8, 4, 3, 4, Math.sin)));

test('two words for each spin', () => expectProduct(randomIntegrals(1, 33, 1, 2, false, 8)));
