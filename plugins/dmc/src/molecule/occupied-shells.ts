import type { MeanField, Shell } from '@ergode/gaussians';
import type { OrbitalShell } from './atom-shells';

/** The doubly and then the singly occupied orbitals, as monomials times one radial function for each contraction. */
export function occupiedShells(shells: readonly Shell[], { coefficients, occupations }: MeanField): OrbitalShell[] {
  const occupied = [2, 1].flatMap((electrons) => [...occupations.keys()].filter((p) => occupations[p] === electrons));
  return shells.flatMap(({ atom, l, exponents, contractions, angular, offset }) =>
    contractions.map((column, c) => {
      const monomials = new Map<string, { powers: readonly number[]; weights: number[] }>();
      angular.forEach((terms, m) => {
        const row = (offset + c * angular.length + m) * coefficients.columns;
        for (const { powers, coefficient } of terms) {
          const earlier = monomials.get(`${powers}`)?.weights;
          const weights = occupied.map((p, k) => (earlier?.[k] ?? 0) + coefficient * coefficients.data[row + p]);
          monomials.set(`${powers}`, { powers, weights });
        }
      });
      return {
        atom,
        l,
        exponents: exponents.filter((_, p) => column[p] !== 0),
        coefficients: column.filter((coefficient) => coefficient !== 0),
        monomials: [...monomials.values()],
      };
    }),
  );
}
