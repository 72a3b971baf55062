import { Matrix, QrDecomposition } from 'ml-matrix';

export interface Measured {
  readonly value: number;
  readonly error: number;
}

export interface Extrapolation {
  readonly limit: Measured;
  /** The last point less the limit. */
  readonly bias: Measured;
  /** The points miss the curve by more than their errors allow. */
  readonly poorFit: boolean;
}

/** No point outweighs the noisiest by more than this squared, so that an exact one leaves the fit well posed. */
const WIDEST_ERROR_RATIO = 1e6;

/**
 * The value at x = 0 of the polynomial that fits independent points by weighted least squares. If χ² exceeds its
 * degrees of freedom, the errors are widened by the root of their ratio (Birge 1932).
 */
export function extrapolate(xs: readonly number[], points: readonly Measured[], order: number): Extrapolation {
  const noisiest = Math.max(...points.map(({ error }) => error));
  const last = points[points.length - 1];
  const rounding = 1e-12 * Math.max(...points.map(({ value }) => Math.abs(value)));
  const errors = points.map(({ error }) => Math.max(error, noisiest / WIDEST_ERROR_RATIO, rounding, 1e-100));
  const widest = Math.max(...xs.map(Math.abs));
  const powers = xs.map((x) => Array.from({ length: order + 1 }, (_, power) => (x / widest) ** power));
  const weights = Matrix.diag(errors.map((error) => Math.max(...errors) / error));
  // Row p gives coefficient p as a combination of the points.
  const solver = new QrDecomposition(weights.mmul(new Matrix(powers))).solve(weights);
  const offsets = Matrix.columnVector(points.map(({ value }) => value - last.value));
  const coefficients = solver.mmul(offsets);
  const misses = new Matrix(powers).mmul(coefficients).sub(offsets).getColumn(0);
  const chiSquared = misses.reduce((sum, miss, i) => sum + (miss / errors[i]) ** 2, 0);
  const freedom = points.length - order - 1;
  const widening = freedom > 0 ? Math.sqrt(Math.max(1, chiSquared / freedom)) : 1;

  const shares = solver.getRow(0);
  const errorOf = (combination: number[]): number =>
    widening * Math.hypot(...combination.map((share, i) => share * errors[i]));
  const shift = coefficients.get(0, 0);
  return {
    limit: { value: last.value + shift, error: errorOf(shares) },
    bias: { value: -shift, error: errorOf(shares.map((share, i) => +(i === points.length - 1) - share)) },
    // About the 99.7th percentile of χ².
    poorFit: freedom > 0 && chiSquared > freedom + 3 * Math.sqrt(2 * freedom) + 4,
  };
}
