import { BATCH_SIZE, type ColumnEntries } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { memoryFile, refusalOf, testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { EigenvalueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { matrix } from '.';

const create = (options: Parameters<typeof matrix.create>[0]) => matrix.create(options, testContext());
const keysOf = (states: number[]) => Uint32Array.from(states.flatMap((state) => [state, 0]));
const market = (body: string) => memoryFile('a.mtx', `%%MatrixMarket matrix coordinate real general\n${body}`);

const entry = fc.oneof(fc.constant(0), fc.integer({ min: -9, max: 9 }));
const square = fc
  .integer({ min: 1, max: 6 })
  .chain((n) => fc.array(fc.array(entry, { minLength: n, maxLength: n }), { minLength: n, maxLength: n }));

/** The entries of all n columns, summed into rows of a table. */
function tabulate({ keys, values, ends }: ColumnEntries, n: number) {
  const table = Array.from({ length: n }, () => Array<number>(n).fill(0));
  for (let j = 0, k = 0; j < n; j++)
    for (; k < ends[j]; k++) table[keys[2 * k] + 2 ** 32 * keys[2 * k + 1]][j] += values[k];
  return table;
}

test('the diagonal and the listed columns make up the matrix', () => {
  fc.assert(
    fc.property(square, fc.boolean(), (given, symmetrise) => {
      const rows = given.map((row, i) => row.map((x, j) => (symmetrise && j < i ? given[j][i] : x)));
      const operator = create({ rows });
      const keys = keysOf([...rows.keys()]);
      const table = tabulate(operator.list(keys), rows.length);
      const lengths = rows.map((_, j) => table.filter((row) => row[j] !== 0).length);
      const diagonal = new Float64Array(rows.length);
      operator.diagonal(keys, diagonal);
      diagonal.forEach((x, i) => (table[i][i] += x));
      expect(table).toEqual(rows);
      expect(operator.maxColumnLength).toBe(Math.max(...lengths));
      expect(operator.symmetric).toBe(rows.every((row, i) => row.every((x, j) => x === rows[j][i])));
    }),
  );
});

test('the spectrum holds every eigenvalue', () => {
  fc.assert(
    fc.property(square, (rows) => {
      const { lowest, highest } = create({ rows }).spectrum;
      const eigenvalues = new EigenvalueDecomposition(rows).realEigenvalues;
      expect(Math.min(...eigenvalues)).toBeGreaterThanOrEqual(lowest - 1e-6);
      expect(Math.max(...eigenvalues)).toBeLessThanOrEqual(highest + 1e-6);
    }),
  );
});

test('a generator and its transpose both have 0 as their upper bound', () => {
  expect(
    create({
      rows: [
        [-1, 1],
        [3, -3],
      ],
    }).spectrum,
  ).toEqual({ lowest: -4, highest: 0 });
  expect(
    create({
      rows: [
        [-1, 3],
        [1, -3],
      ],
    }).spectrum,
  ).toEqual({ lowest: -4, highest: 0 });
});

test('draws are in proportion to size, and their mean is the column', () => {
  const draws = 2500;
  fc.assert(
    fc.property(square, fc.nat(), (rows, seed) => {
      const n = rows.length;
      const sample = create({ rows }).sampler();
      const sums = tabulate(
        sample(keysOf([...rows.keys()]), new Uint32Array(n).fill(draws), deriveRandom(seed, '')),
        n,
      );
      for (let j = 0; j < n; j++) {
        const column = rows.map((row, i) => (i === j ? 0 : row[j]));
        const norm = column.reduce((sum, x) => sum + Math.abs(x), 0);
        expect(sums.reduce((sum, row) => sum + Math.abs(row[j]), 0)).toBe(draws * norm);
        column.forEach((x, i) => {
          const error = Math.sqrt((Math.abs(x) * (norm - Math.abs(x))) / draws);
          expect(Math.abs(sums[i][j] / draws - x)).toBeLessThanOrEqual(5 * error);
        });
      }
    }),
  );
});

test('one column may be longer than a batch', () => {
  const n = BATCH_SIZE + 10;
  const operator = create({
    file: market(`${n} ${n} ${n}\n${Array.from({ length: n }, (_, i) => `${i + 1} 1 2`).join('\n')}`),
  });
  operator.list(keysOf([1]));
  const { keys, ends } = operator.list(keysOf([0]));
  expect([ends[0], keys[2 * (n - 2)]]).toEqual([n - 1, n - 1]);
  const drawn = operator.sampler()(keysOf([0]), Uint32Array.of(2 * n), deriveRandom(1, ''));
  expect([drawn.ends[0], drawn.values[2 * n - 1]]).toEqual([2 * n, 2 * (n - 1)]);
});

test('extreme states come in order of the diagonal', () => {
  const operator = create({ file: market('5 5 4\n1 1 2\n2 2 -1\n4 4 2\n5 5 7') });
  expect(operator.extremeStates('lowest', 3)).toEqual(keysOf([1, 2, 0]));
  expect(operator.extremeStates('highest', 9)).toEqual(keysOf([4, 0, 3, 2, 1]));
});

test('a state is an index', () => {
  const operator = create({ file: memoryFile('a.csv', '1,2\n3,4') });
  expect(operator.parseState(operator.formatState(operator.parseState(1)))).toEqual(keysOf([1]));
  for (const state of [2, -1, 0.5, '', 'ud', [0], null]) {
    expect(refusalOf(() => operator.parseState(state)).message).toMatch(/from 0 to 1/);
  }
});

test.each([
  [{}, /either/, {}],
  [{ rows: [[1]], file: market('1 1 0') }, /only one/, { option: 'rows' }],
  [{ rows: [[1, 2]] }, /square.*1 × 2/, { option: 'rows' }],
  [{ file: market('3 2 0') }, /square.*3 × 2/, { file: 'a.mtx' }],
  [{ file: market('4000000000 4000000000 0') }, /memory/, { file: 'a.mtx' }],
  [{ file: market('1 1 2\n1 1 1e308\n1 1 1e308') }, /overflow/, { file: 'a.mtx' }],
])('refuses %j', (options, cause, location) => {
  expect(refusalOf(() => create(options))).toMatchObject({ message: expect.stringMatching(cause), location });
});
