import type { Atoms, BasisSet, Contraction, Vector3 } from '@ergode/formats';
import { InputError } from '@ergode/kernel';
import { type AngularFunction, angularFunctions, doubleFactorial } from './angular';

/**
 * The functions of one atom and angular momentum that share primitives. With d = r − centre, the basis function
 * `offset + c * angular.length + m` is angular[m](d) Σ_k contractions[c][k] exp(−exponents[k] |d|²), and has norm 1.
 */
export interface Shell {
  readonly atom: number;
  readonly centre: Vector3;
  readonly l: number;
  readonly exponents: readonly number[];
  /** Every normalisation is included. */
  readonly contractions: readonly (readonly number[])[];
  readonly angular: readonly AngularFunction[];
  readonly offset: number;
  /** The number of its functions. */
  readonly size: number;
}

type RadialSet = Pick<Shell, 'l' | 'exponents' | 'contractions' | 'angular' | 'size'>;

/** Coefficients of bare primitives that give x^l times their sum the norm 1. */
function normalised({ l, exponents, coefficients }: Contraction): number[] {
  const overlap = (p: number): number => ((Math.PI / p) ** 1.5 * doubleFactorial(2 * l - 1)) / (2 * p) ** l;
  const bare = coefficients.map((c, k) => c / Math.sqrt(overlap(2 * exponents[k])));
  let square = 0;
  bare.forEach((a, i) => bare.forEach((b, j) => (square += a * b * overlap(exponents[i] + exponents[j]))));
  if (!(square > 0 && square < Infinity)) {
    const cause = `The shell with l = ${l} and the exponents ${exponents.join(', ')} cannot be normalised.`;
    throw new InputError(cause, { option: 'basis' });
  }
  return bare.map((c) => c / Math.sqrt(square));
}

/** Joins contractions that share an exponent, so that each primitive integral is computed once. */
function radialSets(contractions: readonly Contraction[], cartesian: boolean): RadialSet[] {
  const groups: Contraction[][] = [];
  for (const next of contractions) {
    const shares = ({ l, exponents }: Contraction): boolean =>
      l === next.l && exponents.some((a) => next.exponents.includes(a));
    const group = groups.find((members) => members.some(shares));
    if (group) group.push(next);
    else groups.push([next]);
  }
  return groups.map((members) => {
    const exponents = [...new Set(members.flatMap((member) => member.exponents))];
    const angular = angularFunctions(members[0].l, cartesian);
    const spread = (member: Contraction): number[] => {
      const column = exponents.map(() => 0);
      normalised(member).forEach((c, k) => (column[exponents.indexOf(member.exponents[k])] += c));
      return column;
    };
    return {
      l: members[0].l,
      exponents,
      contractions: members.map(spread),
      angular,
      size: members.length * angular.length,
    };
  });
}

/** The shells of a molecule, atom by atom. */
export function placeShells({ numbers, positions }: Pick<Atoms, 'numbers' | 'positions'>, basis: BasisSet): Shell[] {
  const sets = new Map([...new Set(numbers)].map((z) => [z, radialSets(basis.elements.get(z) ?? [], basis.cartesian)]));
  let next = 0;
  return numbers.flatMap((z, atom) =>
    (sets.get(z) ?? []).map((set) => ({
      ...set,
      atom,
      centre: positions[atom],
      offset: (next += set.size) - set.size,
    })),
  );
}

export function countFunctions(shells: readonly Shell[]): number {
  return shells.reduce((sum, { size }) => sum + size, 0);
}

/** The value of every basis function at a point. It states what a `Shell` means, and is not tuned. */
export function evaluateBasis(shells: readonly Shell[], point: Vector3): Float64Array {
  const values = shells.flatMap(({ centre, exponents, contractions, angular }) => {
    const [x, y, z] = point.map((coordinate, axis) => coordinate - centre[axis]);
    const primitives = exponents.map((exponent) => Math.exp(-exponent * (x * x + y * y + z * z)));
    const polynomials = angular.map((terms) =>
      terms.reduce((sum, { powers: [i, j, k], coefficient }) => sum + coefficient * x ** i * y ** j * z ** k, 0),
    );
    return contractions.flatMap((column) => {
      const radial = column.reduce((sum, coefficient, k) => sum + coefficient * primitives[k], 0);
      return polynomials.map((polynomial) => radial * polynomial);
    });
  });
  return Float64Array.from(values);
}
