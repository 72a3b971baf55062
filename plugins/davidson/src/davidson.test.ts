import { pairIndex } from '@ergode/fermions';
import { type FermionIntegrals, RunError, type SparseColumns } from '@ergode/kernel';
import { runExperiment } from '@ergode/runtime';
import { naiveSector, refusalOf } from '@ergode/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { anyIntegrals, hubbardRing, randomIntegrals } from '../../../packages/fermions/test/models';
import { columnsOf } from '../../determinants/test/columns';
import { plugins, symmetricRows } from '../../fri/test/run';
import { distance, eigenvaluesOf, naiveLevels, naiveLevelsOfSpin, stepThrough } from '../test/solve';
import { davidson } from './davidson';

const solve = (operator: SparseColumns, options = {}, resume = false) =>
  stepThrough(davidson, { operator, states: 1, tolerance: 1e-6, maxIterations: 1000, ...options }, resume);

const run = async (operator: object, options = {}): Promise<any> =>
  (await runExperiment({ seed: 1, method: { use: 'davidson', operator, ...options } }, { plugins })).results;

const impurity = (spinSquared: number) => Math.abs(((Math.sqrt(1 + 4 * spinSquared) + 0.5) % 1) - 0.5);

describe('against the naive Hamiltonian', () => {
  const sectors = anyIntegrals(5, 2).filter((each) => naiveSector(each).length > 0);

  test('the lowest levels of any small sector', () => {
    const property = fc.property(sectors, fc.nat(5), (integrals, more) => {
      const exact = naiveLevels(integrals).slice(0, more + 1);
      expect(distance(solve(columnsOf(integrals), { states: exact.length }).energy, exact)).toBeLessThan(1e-8);
    });
    fc.assert(property, { numRuns: 25 });
  });

  test('the lowest levels of any total spin', () => {
    const property = fc.property(fc.nat(), fc.nat(1), fc.nat(1), fc.nat(2), (seed, odd, raised, more) => {
      const integrals = randomIntegrals(seed, 5, 2, 2 + odd, true, 2);
      const totalSpin = odd / 2 + raised;
      const exact = naiveLevelsOfSpin(integrals, totalSpin).slice(0, more + 1);
      fc.pre(exact.length > 0);
      const { energy, spinSquared, dimension } = solve(columnsOf(integrals), { states: exact.length, totalSpin });
      expect(distance(energy, exact)).toBeLessThan(1e-8);
      expect(
        distance(
          spinSquared,
          exact.map(() => totalSpin * (totalSpin + 1)),
        ),
      ).toBeLessThan(1e-6);
      expect(dimension).toBe(naiveSector(integrals).length);
    });
    fc.assert(property, { numRuns: 12 });
  });
});

/** H = T + g T² / 2 for a one-body T, whose levels are sums of orbital energies. */
function squaredOneBody(ring: FermionIntegrals, g: number, states: number) {
  const { orbitals: n, orbitalIrreps, oneBody } = ring;
  const t = oneBody.alpha;
  const pairs = pairIndex(n, 0);
  const [h, v] = [t.slice(), new Float64Array(pairs * pairs)];
  const terms = [...t.keys()].filter((at) => t[at] !== 0).map((at) => [Math.floor(at / n), at % n, t[at]]);
  for (const [p, q, first] of terms) {
    for (const [r, s, second] of terms) {
      v[pairIndex(p, q) * pairs + pairIndex(r, s)] = g * first * second;
      if (q === r) h[p * n + s] += (g * first * second) / 2;
    }
  }
  const orbitals: number[] = [];
  for (const irrep of new Set(orbitalIrreps.alpha)) {
    const own = [...Array(n).keys()].filter((p) => orbitalIrreps.alpha[p] === irrep);
    eigenvaluesOf(own.map((p) => own.map((q) => t[p * n + q]))).forEach((value, k) => (orbitals[own[k]] = value));
  }
  const sums = naiveSector(ring).map(({ alpha, beta }) => [...alpha, ...beta].reduce((sum, p) => sum + orbitals[p], 0));
  return {
    integrals: { ...ring, oneBody: { alpha: h, beta: h }, twoBody: { alpha: v, beta: v, mixed: v } },
    exact: sums
      .map((sum) => sum + (g * sum * sum) / 2)
      .sort((a, b) => a - b)
      .slice(0, states),
  };
}

test.each([
  [31, 2, 1],
  [32, 1, 2],
  [33, 2, 1],
  [64, 0, 2],
  [65, 1, 1],
])('%i orbitals, with the electrons at the ends of words', (n, alpha, beta) => {
  // Eight chains, one for each irrep, whose lowest sites are those at the ends of words.
  const labels = Uint8Array.from({ length: n }, (_, p) => p % 8);
  const site = (p: number) => (p === n - 1 || p % 32 >= 30 || p % 32 === 0 ? -2 - p / 50 : p / 50);
  const ring = { ...hubbardRing(n, alpha, beta, 0), orbitalIrreps: { alpha: labels, beta: labels }, irrep: 7 };
  ring.oneBody.alpha.forEach((_, at, h) => {
    const [p, q] = [Math.floor(at / n), at % n];
    h[at] = p === q ? site(p) : -(Math.abs(p - q) === 8);
  });
  const { integrals, exact } = squaredOneBody(ring, 0.01, 2);
  expect(distance(solve(columnsOf(integrals), { states: 2 }).energy, exact)).toBeLessThan(1e-8);
});

describe('symmetries that the sector ignores', () => {
  test.each([1, 2, 3, 4, 6, 9])('%i of the degenerate levels of free electrons come with pure spins', (states) => {
    const { integrals, exact } = squaredOneBody(hubbardRing(8, 2, 2, 0), 0, states);
    const { energy, spinSquared } = solve(columnsOf(integrals), { states });
    expect(distance(energy, exact)).toBeLessThan(1e-8);
    expect(Math.max(...spinSquared.map(impurity))).toBeLessThan(1e-6);
    // Two electrons in two degenerate orbitals make three singlets and a triplet.
    if (states >= 4) expect(spinSquared.slice(0, 4).map(Math.round).sort()).toEqual([0, 0, 0, 2]);
  });

  test('a triplet ground state, and the singlet above it', () => {
    // Nearly free electrons in a half-filled shell obey Hund's rule.
    const integrals = hubbardRing(5, 2, 2, 0.5);
    const [triplet, singlet] = [1, 0].map((spin) => naiveLevelsOfSpin(integrals, spin)[0]);
    expect(triplet).toBeLessThan(singlet);
    expect(distance(solve(columnsOf(integrals)).energy, [triplet])).toBeLessThan(1e-8);
    expect(distance(solve(columnsOf(integrals), { totalSpin: 0 }).energy, [singlet])).toBeLessThan(1e-8);
  });

  test('a triplet ground state that the first determinant, a closed shell, does not overlap', () => {
    // The open shells lie 0.1 above the closed one, and their exchange integral of 0.3 takes the triplet below it.
    const integrals = hubbardRing(24, 1, 1, 1, (p) => (p < 2 ? 0.1 * p : p));
    const pair = (p: number, q: number, r: number, s: number) => pairIndex(p, q) * pairIndex(24, 0) + pairIndex(r, s);
    integrals.oneBody.alpha.forEach((value, at, h) => (h[at] = at % 25 === 0 ? value : 0));
    integrals.twoBody.alpha[pair(0, 0, 1, 1)] = integrals.twoBody.alpha[pair(1, 1, 0, 0)] = 0.9;
    integrals.twoBody.alpha[pair(0, 1, 0, 1)] = 0.3;
    integrals.twoBody.alpha[pair(0, 0, 0, 0)] = 0.9;
    const operator = columnsOf(integrals);
    expect(operator.formatState(operator.extremeStates('lowest', 1))).toMatch(/^20+$/);
    const { energy, label } = solve(operator);
    expect(distance(energy, [0.7])).toBeLessThan(1e-8);
    expect(label).toEqual(['triplet']);
  });

  test('a lowest state in a block that no selected state reaches', async () => {
    // The last 30 states have the highest diagonals, and their even sum has the eigenvalue 20 − 29 · 0.7.
    const element = (i: number, j: number) =>
      i >= 470 !== j >= 470 ? 0 : i >= 470 ? (i === j ? 20 : -0.7) : i === j ? i / 30 : +(Math.abs(i - j) === 1) / 20;
    const rows = Array.from({ length: 500 }, (_, i) => Array.from({ length: 500 }, (_, j) => element(i, j)));
    const { eigenvalue } = await run({ use: 'matrix', rows }, { which: 'lowest' });
    expect(distance(eigenvalue.value, [-0.3])).toBeLessThan(1e-8);
  });
});

describe('operators with no product of their own', () => {
  const rows = symmetricRows([-7, -3, -1, 0, 0.5, 1, 2, 6], 0.4);
  const exact = eigenvaluesOf(rows);

  test.each([
    ['lowest', 3, exact],
    ['highest', 3, exact.toReversed()],
    [undefined, 3, exact.toSorted((a, b) => Math.abs(b) - Math.abs(a))],
    ['dominant', 8, exact.toSorted((a, b) => Math.abs(b) - Math.abs(a))],
  ])('the %s eigenvalues of a matrix', async (which, states, ordered) => {
    const { eigenvalue } = await run({ use: 'matrix', rows }, { states, ...(which && { which }) });
    expect(distance(eigenvalue.value, ordered.slice(0, states))).toBeLessThan(1e-8);
  });

  test('listed determinants give the levels of their string product', () => {
    const operator = columnsOf(randomIntegrals(3, 6, 3, 3, true, 2));
    const { energy } = solve(operator, { states: 3, totalSpin: 0 });
    const listed = solve(Object.assign(operator, { dense: undefined }), { states: 3, totalSpin: 0 });
    expect(distance(listed.energy, energy)).toBeLessThan(1e-8);
  });

  test('a square of spins has E = [S(S + 1) − A(A + 1) − B(B + 1)] / 2 for diagonals of spin A and B', async () => {
    const square = { use: 'heisenberg', size: [4], periodic: true };
    expect(distance((await run(square, { states: 6 })).energy.value, [-2, -1, 0, 0, 0, 1])).toBeLessThan(1e-8);
    expect(distance((await run(square, { states: 2, totalSpin: 0 })).energy.value, [-2, 0])).toBeLessThan(1e-8);
    const ferromagnet = await run({ ...square, j: -1 }, { totalSpin: 0 });
    expect(distance(ferromagnet.energy.value, [0])).toBeLessThan(1e-8);
  });
});

test('the state alone carries a run on, to the same bits', () => {
  const operator = columnsOf(hubbardRing(4, 2, 2, 0));
  expect(solve(operator, { states: 2 }, true)).toEqual(solve(operator, { states: 2 }));
});

describe('failures', () => {
  const operator = columnsOf(hubbardRing(6, 3, 3, 4));

  test.each([
    [{ states: 401 }, /401 states.*only 400/],
    [{ totalSpin: 3, states: 2 }, /1 state of total spin 3/],
    [{ which: 'highest' }, /lowest energies/],
    [{ operator: columnsOf(hubbardRing(28, 14, 14, 4)) }, /1\.61e\+15 states need about \d+ GB of memory/],
  ])('refusal %#', (options, message) => {
    expect(refusalOf(() => solve(operator, options)).message).toMatch(message);
  });

  test('a matrix that is not symmetric is refused', async () => {
    const rows = [
      [1, 2],
      [3, 4],
    ];
    await expect(run({ use: 'matrix', rows })).rejects.toThrow(/not symmetric/);
  });

  test('too few iterations give no answer', () => {
    expect(() => solve(operator, { maxIterations: 2 })).toThrow(RunError);
    expect(() => solve(operator, { tolerance: 1e-30, maxIterations: 80 })).toThrow(/did not converge/);
  });
});
