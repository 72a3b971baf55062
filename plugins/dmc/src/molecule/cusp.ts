import { Matrix, solve } from 'ml-matrix';

/** The coefficients of a polynomial in r / radius, from the constant up. */
export const CUSP_TERMS = 7;
const FIT_POINTS = 24;

/**
 * Gaussian orbitals are flat at a nucleus, where the true ones have a cusp. Within `radius`, their spherical part is
 * replaced by a polynomial p, after Ma, Towler, Drummond and Needs, J. Chem. Phys. 122, 224322 (2005).
 * `edge` is that part's value and two derivatives at the radius, which p takes over. p has the cusp p′(0) = −Z p(0), and
 * among such polynomials (−Δ/2 − Z/r) p is nearest to a multiple of exp(−Zr), so that the local energy is flat.
 * The fit is linear in `edge`, so mixing the occupied orbitals does not change the determinant.
 */
export function cuspPolynomial(charge: number, radius: number, edge: readonly number[]): number[] {
  const z = charge * radius;
  /** A row over the polynomial's coefficients and the multiple. */
  const row = (entry: (n: number) => number, multiple = 0): number[] => [
    ...Array.from({ length: CUSP_TERMS }, (_, n) => entry(n)),
    multiple,
  ];
  const residuals = new Matrix(
    Array.from({ length: FIT_POINTS }, (_, k) => {
      const x = (k + 0.5) / FIT_POINTS;
      // Times x, for the volume element.
      return row((n) => (-n * (n + 1) * x ** (n - 1)) / 2 - z * x ** n, -x * Math.exp(-z * x));
    }),
  );
  const constraints = new Matrix([row((n) => [z, 1][n] ?? 0), row(() => 1), row((n) => n), row((n) => n * (n - 1))]);
  const unknowns = CUSP_TERMS + 1;
  const lagrange = Matrix.zeros(unknowns + 4, unknowns + 4)
    .setSubMatrix(residuals.transpose().mmul(residuals), 0, 0)
    .setSubMatrix(constraints, unknowns, 0)
    .setSubMatrix(constraints.transpose(), 0, unknowns);
  const targets = [...row(() => 0), 0, ...edge.map((derivative, order) => derivative * radius ** order)];
  return solve(lagrange, Matrix.columnVector(targets)).getColumn(0).slice(0, CUSP_TERMS);
}
