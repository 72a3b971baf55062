import type { Occupation } from '@ergode/fermions';
import type { FermionIntegrals } from '@ergode/kernel';

/** A Hamiltonian written out in full. */
export interface NaiveHamiltonian {
  readonly occupations: Occupation[];
  /** `matrix[i][j]` is ⟨i|H|j⟩, with the constant on the diagonal. */
  readonly matrix: number[][];
}

/** A signed product of creation operators in ascending order. Spin orbital p < n is alpha, and n + p is beta. */
interface Ket {
  readonly orbitals: readonly number[];
  readonly sign: number;
}

function subsets(size: number, count: number): number[][] {
  if (count === 0) return [[]];
  if (count > size) return [];
  return [...subsets(size - 1, count), ...subsets(size - 1, count - 1).map((rest) => [...rest, size - 1])];
}

/** The determinants of the sector, found by trying every pair of strings. */
export function naiveSector({ orbitals, electrons, orbitalIrreps, irrep }: FermionIntegrals): Occupation[] {
  const irrepOf = (string: number[], irreps: Uint8Array): number => string.reduce((all, p) => all ^ irreps[p], 0);
  const betas = subsets(orbitals, electrons.beta);
  return subsets(orbitals, electrons.alpha).flatMap((alpha) =>
    betas
      .filter((beta) => (irrepOf(alpha, orbitalIrreps.alpha) ^ irrepOf(beta, orbitalIrreps.beta)) === irrep)
      .map((beta) => ({ alpha, beta })),
  );
}

/** a_p on a ket that has p, or a†_p on one that lacks it. Each operator that it passes gives a minus sign. */
function toggle({ orbitals, sign }: Ket, p: number): Ket {
  const before = orbitals.filter((q) => q < p);
  const after = orbitals.filter((q) => q > p);
  return {
    orbitals: orbitals.includes(p) ? [...before, ...after] : [...before, p, ...after],
    sign: before.length % 2 === 0 ? sign : -sign,
  };
}

/** Calls `add` for each term of (H − constant)|ket⟩ = (Σ h_pq a†_p a_q + ½ Σ (pq|rs) a†_p a†_r a_s a_q)|ket⟩. */
function applyHamiltonian(integrals: FermionIntegrals, ket: Ket, add: (ket: Ket, value: number) => void): void {
  const { orbitals: n, oneBody, twoBody } = integrals;
  const pairs = (n * (n + 1)) / 2;
  const pair = (p: number, q: number): number => {
    const high = Math.max(p % n, q % n);
    return (high * (high + 1)) / 2 + Math.min(p % n, q % n);
  };
  const spinOf = (p: number): 'alpha' | 'beta' => (p < n ? 'alpha' : 'beta');
  const coulomb = (p: number, q: number, r: number, s: number): number => {
    if (spinOf(p) === spinOf(r)) return twoBody[spinOf(p)][pair(p, q) * pairs + pair(r, s)];
    return p < n ? twoBody.mixed[pair(p, q) * pairs + pair(r, s)] : coulomb(r, s, p, q);
  };
  const all = [...Array(2 * n).keys()];
  const vacancies = (state: Ket, like: number): number[] =>
    all.filter((p) => spinOf(p) === spinOf(like) && !state.orbitals.includes(p));

  for (const q of ket.orbitals) {
    const lessOne = toggle(ket, q);
    for (const p of vacancies(lessOne, q)) {
      const value = oneBody[spinOf(q)][(p % n) * n + (q % n)];
      if (value !== 0) add(toggle(lessOne, p), value);
    }
    for (const s of lessOne.orbitals) {
      const lessTwo = toggle(lessOne, s);
      const targets = vacancies(lessTwo, q);
      for (const r of vacancies(lessTwo, s)) {
        for (const p of targets) {
          const value = p === r ? 0 : coulomb(p, q, r, s);
          if (value !== 0) add(toggle(toggle(lessTwo, r), p), value / 2);
        }
      }
    }
  }
}

/**
 * The columns of H as maps from row to value, from creation and annihilation operators applied one at a time. It uses
 * no Slater-Condon rule, so it is a reference for code that does. A determinant is its alpha creation operators in
 * ascending order, then its beta ones, on the vacuum.
 */
export function naiveColumns(integrals: FermionIntegrals, occupations: Occupation[]): Map<number, number>[] {
  const kets = occupations.map(({ alpha, beta }) => [...alpha, ...beta.map((p) => integrals.orbitals + p)]);
  const rows = new Map(kets.map((orbitals, row) => [orbitals.join(), row]));
  return kets.map((orbitals, index) => {
    const column = new Map([[index, integrals.constant]]);
    applyHamiltonian(integrals, { orbitals, sign: 1 }, (ket, value) => {
      const row = rows.get(ket.orbitals.join());
      if (row !== undefined) column.set(row, (column.get(row) ?? 0) + ket.sign * value);
    });
    return column;
  });
}

/** `naiveColumns` as a dense matrix, for up to about a thousand determinants. The default is the whole sector. */
export function naiveHamiltonian(
  integrals: FermionIntegrals,
  occupations: Occupation[] = naiveSector(integrals),
): NaiveHamiltonian {
  const columns = naiveColumns(integrals, occupations);
  return { occupations, matrix: columns.map((_, row) => columns.map((column) => column.get(row) ?? 0)) };
}
