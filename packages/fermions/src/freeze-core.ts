import type { FermionIntegrals } from '@ergode/kernel';
import {
  determinantEnergy,
  determinantIrrep,
  fockDiagonal,
  lightestOrbitals,
  type Occupation,
  pairIndex,
  type Spin,
} from './determinant';
import { referenceDeterminant } from './extreme-determinants';

function coreOrbitals(integrals: FermionIntegrals, count: number): Occupation {
  const reference = referenceDeterminant(integrals);
  const alpha = fockDiagonal(integrals, reference, 'alpha');
  const beta = fockDiagonal(integrals, reference, 'beta');
  if (!integrals.restricted) return { alpha: lightestOrbitals(alpha, count), beta: lightestOrbitals(beta, count) };
  const bothSpins = alpha.map((value, p) => value + beta[p]);
  const core = lightestOrbitals(bothSpins, count);
  return { alpha: core, beta: core };
}

/** h_pq + Σ_c (pq|cc) over the whole core, less Σ_c (pc|cq) over the core of the same spin. */
function dressedOneBody(integrals: FermionIntegrals, core: Occupation, spin: Spin, active: number[]): Float64Array {
  const pairs = pairIndex(integrals.orbitals, 0);
  const { [spin]: like, mixed } = integrals.twoBody;
  const dressed = new Float64Array(active.length ** 2);
  active.forEach((p, row) => {
    active.slice(0, row + 1).forEach((q, column) => {
      const pq = pairIndex(p, q);
      let sum = integrals.oneBody[spin][p * integrals.orbitals + q];
      for (const c of core[spin]) {
        sum += like[pq * pairs + pairIndex(c, c)] - like[pairIndex(p, c) * pairs + pairIndex(c, q)];
      }
      if (spin === 'alpha') for (const c of core.beta) sum += mixed[pq * pairs + pairIndex(c, c)];
      else for (const c of core.alpha) sum += mixed[pairIndex(c, c) * pairs + pq];
      dressed[row * active.length + column] = dressed[column * active.length + row] = sum;
    });
  });
  return dressed;
}

function activeTwoBody(table: Float64Array, orbitals: number, left: number[], right: number[]): Float64Array {
  const pairsOf = (active: number[]): number[] =>
    active.flatMap((p, i) => active.slice(0, i + 1).map((q) => pairIndex(p, q)));
  const pairs = pairIndex(orbitals, 0);
  const [rows, columns] = [pairsOf(left), pairsOf(right)];
  const kept = new Float64Array(new SharedArrayBuffer(8 * rows.length * columns.length));
  let at = 0;
  for (const row of rows) for (const column of columns) kept[at++] = table[row * pairs + column];
  return kept;
}

/**
 * Keeps the `count` orbitals of each spin with the lowest Fock diagonal occupied, and folds them into the constant and
 * the one-electron integrals. The others keep their order. The two-electron tables are on `SharedArrayBuffer`s.
 * The sector that is left may be empty.
 */
export function freezeCore(integrals: FermionIntegrals, count: number): FermionIntegrals {
  const { orbitals, electrons, restricted, twoBody } = integrals;
  if (!Number.isInteger(count) || count < 0 || count > Math.min(electrons.alpha, electrons.beta)) {
    throw new RangeError(`Cannot freeze ${count} orbitals with ${electrons.alpha} + ${electrons.beta} electrons.`);
  }
  if (count === 0) return integrals;
  const core = coreOrbitals(integrals, count);
  const bySpin = <T>(build: (spin: Spin) => T): Record<Spin, T> => {
    const alpha = build('alpha');
    return { alpha, beta: restricted ? alpha : build('beta') };
  };
  const active = bySpin((spin) => [...Array(orbitals).keys()].filter((p) => !core[spin].includes(p)));
  const like = bySpin((spin) => activeTwoBody(twoBody[spin], orbitals, active[spin], active[spin]));
  return {
    ...integrals,
    orbitals: orbitals - count,
    electrons: { alpha: electrons.alpha - count, beta: electrons.beta - count },
    constant: determinantEnergy(integrals, core),
    oneBody: bySpin((spin) => dressedOneBody(integrals, core, spin, active[spin])),
    twoBody: {
      ...like,
      mixed: restricted ? like.alpha : activeTwoBody(twoBody.mixed, orbitals, active.alpha, active.beta),
    },
    orbitalIrreps: bySpin((spin) => Uint8Array.from(active[spin], (p) => integrals.orbitalIrreps[spin][p])),
    irrep: integrals.irrep ^ determinantIrrep(integrals, core),
  };
}
