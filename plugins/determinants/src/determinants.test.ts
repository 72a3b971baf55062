import type { Occupation } from '@ergode/fermions';
import { BATCH_SIZE, type ColumnEntries, type FermionIntegrals, type SparseColumns } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { naiveColumns, naiveSector, refusalOf } from '@ergode/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyIntegrals, hubbardRing, randomIntegrals } from '../../../packages/fermions/test/models';
import { columnsOf } from '../test/columns';

const nameOf = ({ alpha, beta }: Occupation, orbitals: number) =>
  Array.from({ length: orbitals }, (_, p) => '0ud2'[+alpha.includes(p) + 2 * +beta.includes(p)]).join('');

/** One column of a batch, as the sum and the sum of squares of the values in each row. */
function tally({ keyWords }: SparseColumns, { keys, values, ends }: ColumnEntries, column: number) {
  const rows = new Map<string, { sum: number; squares: number }>();
  for (let at = ends[column - 1] ?? 0; at < ends[column]; at++) {
    const row = keys.subarray(at * keyWords, (at + 1) * keyWords).join();
    const { sum = 0, squares = 0 } = rows.get(row) ?? {};
    rows.set(row, { sum: sum + values[at], squares: squares + values[at] ** 2 });
  }
  return rows;
}

/** Compares the columns of `states`, in the rows of `states`. These are the whole sector unless given. */
function expectNaiveColumns(integrals: FermionIntegrals, operator = columnsOf(integrals), part?: Occupation[]) {
  const states = part ?? naiveSector(integrals);
  const keys = states.map((state) => operator.parseState(nameOf(state, integrals.orbitals)));
  const rows = keys.map((key) => key.join());
  const diagonal = new Float64Array(states.length);
  operator.diagonal(Uint32Array.from(keys.flatMap((key) => [...key])), diagonal);
  if (!part) expect(operator.dimension).toBe(states.length);
  naiveColumns(integrals, states).forEach((column, j) => {
    expect(operator.formatState(keys[j])).toBe(nameOf(states[j], integrals.orbitals));
    const entries = operator.list(keys[j]);
    expect(entries.ends[0]).toBeLessThanOrEqual(operator.maxColumnLength);
    const listed = tally(operator, entries, 0);
    expect(listed.has(rows[j])).toBe(false);
    if (!part) expect([...listed.keys()].filter((row) => !rows.includes(row))).toEqual([]);
    const errors = rows.map((row, i) => (i === j ? diagonal[j] : (listed.get(row)?.sum ?? 0)) - (column.get(i) ?? 0));
    expect(Math.hypot(...errors)).toBeLessThan(1e-11);
  });
}

/** Draws from two columns in each batch, and compares the mean of each with its listing. */
function expectUnbiasedSampler(operator: SparseColumns, pair: Uint32Array[], batches = 2) {
  const sampler = operator.sampler!();
  const random = deriveRandom(1, 'draws');
  const draws = Uint32Array.of(BATCH_SIZE / 2 - 7, BATCH_SIZE / 2 + 7);
  const keys = Uint32Array.from(pair.flatMap((key) => [...key]));
  const samples = Array.from({ length: batches }, () => {
    const entries = sampler(keys, draws, random);
    return pair.map((_, j) => tally(operator, entries, j));
  });
  pair.forEach((key, j) => {
    const listed = tally(operator, operator.list(key), 0);
    const drawn = samples.map((each) => each[j]);
    const strays = drawn.flatMap((rows) => [...rows].filter(([row, { sum }]) => !listed.has(row) && sum !== 0));
    expect(strays).toEqual([]);
    const norm = [...listed.values()].reduce((total, { sum }) => total + Math.abs(sum), 0);
    const total = (row: string, of: 'sum' | 'squares') => drawn.reduce((a, rows) => a + (rows.get(row)?.[of] ?? 0), 0);
    let [signed, variance] = [0, 0];
    const outliers = [...listed].filter(([row, { sum }]) => {
      const miss = total(row, 'sum') - batches * draws[j] * sum;
      signed += Math.sign(sum) * miss;
      variance += total(row, 'squares');
      // A rare row may not be drawn at all, so its deviation is at least that of perfect heat-bath draws.
      const least = (batches * draws[j] * Math.abs(sum) + norm) * norm;
      return !(Math.abs(miss) <= 6 * Math.sqrt(Math.max(total(row, 'squares'), least)));
    });
    expect(outliers).toEqual([]);
    expect(Math.abs(signed)).toBeLessThanOrEqual(5 * Math.sqrt(variance) + 1e-9);
  });
}

const anySector = (orbitals: number) => anyIntegrals(orbitals).filter((each) => naiveSector(each).length > 0);

test('columns are those of the naive Hamiltonian in any small sector', () => {
  fc.assert(
    fc.property(anySector(5), (integrals) => expectNaiveColumns(integrals)),
    { numRuns: 60 },
  );
});

test("the sampler's mean is the column in any small sector", () => {
  fc.assert(
    fc.property(anySector(6), fc.nat(), fc.nat(), (integrals, ...picks) => {
      const operator = columnsOf(integrals);
      const states = naiveSector(integrals).map((state) => nameOf(state, integrals.orbitals));
      const pair = picks.map((pick) => operator.parseState(states[pick % states.length]));
      expectUnbiasedSampler(operator, pair, 1);
    }),
    { numRuns: 30 },
  );
});

test.each([
  ['a closed shell with symmetry', { ...randomIntegrals(1, 6, 3, 3, true, 4), irrep: 0 }],
  ['an open shell', randomIntegrals(2, 6, 4, 1, true, 1)],
  ['unrestricted orbitals', randomIntegrals(3, 6, 3, 2, false, 2)],
  ['no beta electrons', randomIntegrals(4, 7, 3, 0, false, 1)],
  ['no alpha electrons', randomIntegrals(5, 7, 0, 4, true, 1)],
  ['a full spin', randomIntegrals(6, 5, 5, 2, true, 1)],
  ['a Hubbard ring, which has no doubles', hubbardRing(6, 2, 2, 4)],
])('%s', (_, integrals) => {
  const operator = columnsOf(integrals);
  expectNaiveColumns(integrals, operator);
  expectUnbiasedSampler(operator, [operator.extremeStates('lowest', 1), operator.extremeStates('highest', 1)], 4);
});

test.each([31, 32, 33, 64, 65])('%i orbitals, with electrons at the ends of words', (n) => {
  const integrals = { ...randomIntegrals(n, n, 2, 2, n !== 33, 4), irrep: 0 };
  const { alpha: up, beta: down } = integrals.orbitalIrreps;
  const edges = [...new Set([0, 7, 15, 30, 31, 32, 63, n - 2, n - 1])].filter((p) => p < n).sort((a, b) => a - b);
  const strings = edges.flatMap((p, i) => edges.slice(i + 1).map((q) => [p, q]));
  const states = strings
    .flatMap((alpha) => strings.map((beta) => ({ alpha, beta })))
    .filter(({ alpha, beta }) => (up[alpha[0]] ^ up[alpha[1]]) === (down[beta[0]] ^ down[beta[1]]))
    .slice(-24);
  expect(states.length).toBeGreaterThan(10);
  const operator = columnsOf(integrals);
  expectNaiveColumns(integrals, operator, states);
  const pair = [states[0], states.at(-1)!].map((state) => operator.parseState(nameOf(state, n)));
  expectUnbiasedSampler(operator, pair);
});

test('a batch lists the same entries as its columns one by one', () => {
  const operator = columnsOf(randomIntegrals(7, 6, 2, 3, false, 1));
  const keys = operator.extremeStates('lowest', 20);
  const batch = operator.list(keys);
  const together = Array.from({ length: keys.length / 2 }, (_, j) => tally(operator, batch, j));
  expect(together).toEqual(together.map((_, j) => tally(operator, operator.list(keys.slice(2 * j, 2 * j + 2)), 0)));
});

test.each([
  [2200, /not a determinant of 4 orbitals/],
  ['2u0', /not a determinant/],
  ['2x00', /not a determinant/],
  ['2d00', /1 up and 2 down/],
  ['2u00', /irrep 2/],
])('the state %j is refused', (state, message) => {
  const labels = Uint8Array.of(0, 1, 0, 1);
  const integrals = { ...randomIntegrals(1, 4, 2, 1, true, 1), orbitalIrreps: { alpha: labels, beta: labels } };
  expect(refusalOf(() => columnsOf(integrals).parseState(state)).message).toMatch(message);
});
