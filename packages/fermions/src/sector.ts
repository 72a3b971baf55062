import type { BySpin, FermionIntegrals } from '@ergode/kernel';
import type { Occupation, Spin } from './determinant';

const IRREPS = [0, 1, 2, 3, 4, 5, 6, 7];

/** `table[p][8 k + irrep]` describes the strings of k electrons with that irrep in the first p orbitals. */
type StringTable = Float64Array[];

/** Adds one orbital at a time. `merge` joins the strings that leave orbital p empty with those that fill it. */
function tabulateStrings(
  integrals: FermionIntegrals,
  spin: Spin,
  values: { vacuum: number; none: number },
  merge: (empty: number, filled: number, p: number) => number,
): StringTable {
  const table = [new Float64Array(8 * (integrals.electrons[spin] + 1)).fill(values.none).fill(values.vacuum, 0, 1)];
  integrals.orbitalIrreps[spin].forEach((irrep, p) => {
    table.push(table[p].map((empty, at, row) => (at < 8 ? empty : merge(empty, row[(at - 8) ^ irrep], p))));
  });
  return table;
}

function countStrings(integrals: FermionIntegrals, spin: Spin): StringTable {
  return tabulateStrings(integrals, spin, { vacuum: 1, none: 0 }, (empty, filled) => empty + filled);
}

/** The entries for all of the orbitals and electrons, by irrep. */
function totals(table: StringTable): Float64Array {
  return table[table.length - 1].slice(-8);
}

/** The number of determinants in the sector, rounded above 2^53. It is 0 if the sector is empty. */
export function sectorDimension(integrals: FermionIntegrals): number {
  if (integrals.electrons.alpha < 0 || integrals.electrons.beta < 0) return 0;
  const alpha = totals(countStrings(integrals, 'alpha'));
  const beta = totals(countStrings(integrals, 'beta'));
  return alpha.reduce((sum, count, irrep) => sum + count * beta[irrep ^ integrals.irrep], 0);
}

/** Every determinant of the sector. The time is in proportion to their number. */
export function listSector(integrals: FermionIntegrals): Occupation[] {
  const counts = { alpha: countStrings(integrals, 'alpha'), beta: countStrings(integrals, 'beta') };
  const strings = (spin: Spin, orbitals: number, electrons: number, irrep: number): number[][] => {
    if (counts[spin][orbitals][8 * electrons + irrep] === 0) return [];
    if (electrons === 0) return [[]];
    const last = orbitals - 1;
    const filled = strings(spin, last, electrons - 1, irrep ^ integrals.orbitalIrreps[spin][last]);
    for (const string of filled) string.push(last);
    return strings(spin, last, electrons, irrep).concat(filled);
  };
  const { orbitals, electrons } = integrals;
  return IRREPS.flatMap((irrep) => {
    const betaIrrep = irrep ^ integrals.irrep;
    if (totals(counts.alpha)[irrep] === 0 || totals(counts.beta)[betaIrrep] === 0) return [];
    const betas = strings('beta', orbitals, electrons.beta, betaIrrep);
    return strings('alpha', orbitals, electrons.alpha, irrep).flatMap((alpha) =>
      betas.map((beta) => ({ alpha: [...alpha], beta: [...beta] })),
    );
  });
}

/** For each irrep that the sector's alpha strings have, the determinant whose orbitals' weights have the least sum. */
export function lightestInSector(integrals: FermionIntegrals, weights: BySpin<Float64Array>): Occupation[] {
  const tabulate = (spin: Spin): StringTable =>
    tabulateStrings(integrals, spin, { vacuum: 0, none: Infinity }, (empty, filled, p) =>
      Math.min(empty, filled + weights[spin][p]),
    );
  const least = { alpha: tabulate('alpha'), beta: tabulate('beta') };
  const traceBack = (spin: Spin, irrep: number): number[] => {
    const string: number[] = [];
    let at = 8 * integrals.electrons[spin] + irrep;
    for (let p = integrals.orbitals - 1; p >= 0; p--) {
      if (least[spin][p + 1][at] === least[spin][p][at]) continue;
      string.unshift(p);
      at = (at - 8) ^ integrals.orbitalIrreps[spin][p];
    }
    return string;
  };
  return IRREPS.filter(
    (irrep) => totals(least.alpha)[irrep] + totals(least.beta)[irrep ^ integrals.irrep] < Infinity,
  ).map((irrep) => ({ alpha: traceBack('alpha', irrep), beta: traceBack('beta', irrep ^ integrals.irrep) }));
}
