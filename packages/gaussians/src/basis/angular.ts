/** coefficient × x^i y^j z^k. */
export interface Monomial {
  readonly powers: readonly [number, number, number];
  readonly coefficient: number;
}

/** A homogeneous polynomial of degree l, scaled so that its square has the same mean on a sphere as that of x^l. */
export type AngularFunction = readonly Monomial[];

const factorial = (n: number): number => (n <= 1 ? 1 : n * factorial(n - 1));
const binomial = (n: number, k: number): number => factorial(n) / factorial(k) / factorial(n - k);
export const doubleFactorial = (n: number): number => (n <= 1 ? 1 : n * doubleFactorial(n - 2));

/** The real solid harmonic S_lm. Helgaker, Jørgensen and Olsen, equations 6.4.47–50, with w = 2v. */
function solidHarmonic(l: number, m: number): AngularFunction {
  const size = Math.abs(m);
  const norm = Math.sqrt((m === 0 ? 1 : 2) * factorial(l + size) * factorial(l - size)) / 2 ** size / factorial(l);
  const terms: Monomial[] = [];
  for (let t = 0; 2 * t <= l - size; t++) {
    const byPowerOfY = new Array<number>(l + 1).fill(0);
    for (let u = 0; u <= t; u++) {
      for (let w = m < 0 ? 1 : 0; w <= size; w += 2) {
        byPowerOfY[2 * u + w] += (-1) ** (w >> 1) * binomial(t, u) * binomial(size, w);
      }
    }
    const factor = norm * (-0.25) ** t * binomial(l, t) * binomial(l - t, size + t);
    byPowerOfY.forEach((sum, j) => {
      if (sum !== 0) terms.push({ powers: [2 * t + size - j, j, l - 2 * t - size], coefficient: factor * sum });
    });
  }
  return terms;
}

/** Spherical functions go from m = −l to l, so p is y, z, x. Cartesian ones go xx, xy, xz, yy, yz, zz. */
export function angularFunctions(l: number, cartesian: boolean): AngularFunction[] {
  if (!cartesian) return Array.from({ length: 2 * l + 1 }, (_, index) => solidHarmonic(l, index - l));
  const functions: AngularFunction[] = [];
  for (let i = l; i >= 0; i--) {
    for (let j = l - i; j >= 0; j--) {
      const powers = [i, j, l - i - j] as const;
      const square = powers.reduce(
        (ratio, power) => ratio / doubleFactorial(2 * power - 1),
        doubleFactorial(2 * l - 1),
      );
      functions.push([{ powers, coefficient: Math.sqrt(square) }]);
    }
  }
  return functions;
}

/** Bits 0, 1 and 2 say whether the function is odd in x, y and z. */
export function parityOf([{ powers }]: AngularFunction): number {
  return (powers[0] & 1) | ((powers[1] & 1) << 1) | ((powers[2] & 1) << 2);
}
