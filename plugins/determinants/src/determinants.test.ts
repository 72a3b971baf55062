import { type Occupation, pairIndex } from '@ergode/fermions';
import { BATCH_SIZE, type ColumnEntries, type FermionIntegrals, type SparseColumns } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { naiveColumns, naiveSector, refusalOf } from '@ergode/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyIntegrals, hubbardRing, randomIntegrals } from '../../../packages/fermions/test/models';
import { columnsOf } from '../test/columns';
import { SpinSquared } from './spin-squared';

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

/** S² = S_z (S_z + 1) + N↓ − Σ E↑_pq E↓_qp, applied one operator at a time. */
function naiveSpinColumn({ alpha, beta }: Occupation, n: number) {
  const move = (string: number[], from: number, to: number) => {
    const rest = string.filter((p) => p !== from);
    const passed = rest.filter((p) => p < from).length + rest.filter((p) => p < to).length;
    return rest.includes(to) ? undefined : { string: [...rest, to], sign: (-1) ** passed };
  };
  const projection = (alpha.length - beta.length) / 2;
  const column = new Map([[nameOf({ alpha, beta }, n), projection * (projection + 1) + beta.length]]);
  for (const q of alpha) {
    for (const p of beta) {
      const [up, down] = [move(alpha, q, p), move(beta, p, q)];
      if (!up || !down) continue;
      const row = nameOf({ alpha: up.string, beta: down.string }, n);
      column.set(row, (column.get(row) ?? 0) - up.sign * down.sign);
    }
  }
  return column;
}

test('S² has the columns of its definition, an unbiased sampler and a tight bound', () => {
  const shells = (n: number) => fc.array(fc.constantFrom(...'0ud2'), { minLength: n, maxLength: n });
  const bare = (n: number) => {
    const [h, labels] = [new Float64Array(n * n), new Uint8Array(n)];
    const v = new Float64Array(pairIndex(n, 0) ** 2);
    const tables = { oneBody: { alpha: h, beta: h }, twoBody: { alpha: v, beta: v, mixed: v } };
    return { ...hubbardRing(2, 1, 1, 0), ...tables, orbitals: n, orbitalIrreps: { alpha: labels, beta: labels } };
  };
  fc.assert(
    fc.property(fc.constantFrom(1, 2, 5, 31, 32, 33, 65).chain(shells), (symbols) => {
      const holding = (spin: string) => symbols.flatMap((c, p) => (c === spin || c === '2' ? [p] : []));
      const state = { alpha: holding('u'), beta: holding('d') };
      const electrons = { alpha: state.alpha.length, beta: state.beta.length };
      const squared = new SpinSquared({ ...bare(symbols.length), electrons });
      const key = squared.parseState(symbols.join(''));
      const diagonal = new Float64Array(1);
      squared.diagonal(key, diagonal);
      const column = new Map([[symbols.join(''), diagonal[0]]]);
      for (const [row, { sum }] of tally(squared, squared.list(key), 0)) {
        column.set(squared.formatState(Uint32Array.from(row.split(','))), sum);
      }
      expect(column).toEqual(naiveSpinColumn(state, symbols.length));
      expectUnbiasedSampler(squared, [key, key], 1);
      if (symbols.length > 5) return;
      expect(squared.list(squared.extremeStates('highest', 1)).ends[0]).toBe(squared.maxColumnLength);
    }),
    { numRuns: 20 },
  );
});

test('another projection keeps the irrep, and unrestricted orbitals have no spin', () => {
  const integrals = { ...randomIntegrals(1, 6, 3, 3, true, 4), irrep: 1 };
  const { spin, irrep } = columnsOf(integrals);
  const triplets = { ...integrals, electrons: { alpha: 4, beta: 2 } };
  expectNaiveColumns(triplets, spin!.sectorAt(2));
  expect([1, 2, 8].map(spin!.dimensionAt)).toEqual([0, naiveSector(triplets).length, 0]);
  expect([irrep, spin!.sectorAt(2).irrep]).toEqual(['irrep 2', 'irrep 2']);
  expect(columnsOf({ ...integrals, irrepNames: ['A1', 'B1', 'B2', 'A2'] }).irrep).toBe('B1');
  expect(columnsOf(randomIntegrals(1, 4, 2, 2, false, 1))).toMatchObject({ spin: undefined, irrep: undefined });
});
