import { JET } from './molecule';

/** Orbital k holds Σ_p coefficients[p] exp(−exponents[p] r²) · Σ_monomials weights[k] xᵃ yᵇ zᶜ about one atom. */
export interface OrbitalShell {
  readonly atom: number;
  readonly l: number;
  readonly exponents: readonly number[];
  readonly coefficients: readonly number[];
  readonly monomials: readonly { readonly powers: readonly number[]; readonly weights: readonly number[] }[];
}

/** exp(−αr²) counts as 0 beyond this αr². */
const REACH = 40;
/** Weights below this are zero by symmetry. */
const NEGLIGIBLE = 1e-10;

interface PackedShell {
  readonly l: number;
  /** Places in the atom's list of exponents. */
  readonly primitives: Int32Array;
  readonly coefficients: Float64Array;
  readonly monomials: readonly { a: number; b: number; c: number; targets: Int32Array; weights: Float64Array }[];
}

/** What some shells on one atom add to the orbitals. General contractions share their exponentials. */
export class AtomShells {
  private readonly exponents: Float64Array;
  private readonly exponentials: Float64Array;
  private readonly shells: PackedShell[];
  /** x⁰, y⁰, z⁰, x¹, …, after two rows of zeros that stand for the negative powers. */
  private readonly powers: Float64Array;

  constructor(given: readonly OrbitalShell[]) {
    const isUsed = (weight: number): boolean => Math.abs(weight) > NEGLIGIBLE;
    const shells = given.filter(({ monomials }) => monomials.some(({ weights }) => weights.some(isUsed)));
    this.exponents = Float64Array.from(new Set(shells.flatMap((shell) => shell.exponents)));
    this.exponentials = new Float64Array(this.exponents.length);
    this.powers = new Float64Array(3 * (3 + Math.max(0, ...shells.map(({ l }) => l)))).fill(1, 6, 9);
    this.shells = shells.map(({ l, exponents, coefficients, monomials }) => ({
      l,
      primitives: Int32Array.from(exponents, (exponent) => this.exponents.indexOf(exponent)),
      coefficients: Float64Array.from(coefficients),
      monomials: monomials
        .filter(({ weights }) => weights.some(isUsed))
        .map(({ powers: [a, b, c], weights }) => ({
          a,
          b,
          c,
          targets: Int32Array.from(weights.flatMap((weight, k) => (isUsed(weight) ? [JET * k] : []))),
          weights: Float64Array.from(weights.filter(isUsed)),
        })),
    }));
  }

  /** Adds to the orbitals' jets, at `offset` from the atom. */
  add(offset: Float64Array, out: Float64Array): void {
    const { exponents, exponentials, powers, shells } = this;
    const x = offset[0], y = offset[1], z = offset[2]; // prettier-ignore
    const r2 = x * x + y * y + z * z;
    for (let p = 0; p < exponents.length; p++)
      exponentials[p] = exponents[p] * r2 > REACH ? 0 : Math.exp(-exponents[p] * r2);
    for (let i = 9; i < powers.length; i += 3) {
      powers[i] = powers[i - 3] * x;
      powers[i + 1] = powers[i - 2] * y;
      powers[i + 2] = powers[i - 1] * z;
    }
    for (let s = 0; s < shells.length; s++) {
      const { l, primitives, coefficients, monomials } = shells[s];
      let radial = 0, slope = 0, curve = 0; // prettier-ignore
      for (let p = 0; p < primitives.length; p++) {
        const factor = -2 * exponents[primitives[p]];
        const term = coefficients[p] * exponentials[primitives[p]];
        radial += term;
        slope += term * factor;
        curve += term * factor * factor;
      }
      if (radial === 0) continue;
      // For a monomial m of degree l, Δ(m R) = R Δm + m (R″ + 2 (l + 1) R′ / r). `slope` is R′ / r.
      curve = curve * r2 + (2 * l + 3) * slope;
      for (let n = 0; n < monomials.length; n++) {
        const { a, b, c, targets, weights } = monomials[n];
        const i = 3 * a + 6, j = 3 * b + 7, k = 3 * c + 8; // prettier-ignore
        const yz = powers[j] * powers[k], xz = powers[i] * powers[k], xy = powers[i] * powers[j]; // prettier-ignore
        const m = xy * powers[k];
        const value = m * radial;
        const gx = m * slope * x + radial * a * powers[i - 3] * yz;
        const gy = m * slope * y + radial * b * powers[j - 3] * xz;
        const gz = m * slope * z + radial * c * powers[k - 3] * xy;
        let laplacian = m * curve;
        if (l > 1) {
          laplacian +=
            radial *
            (a * (a - 1) * powers[i - 6] * yz + b * (b - 1) * powers[j - 6] * xz + c * (c - 1) * powers[k - 6] * xy);
        }
        for (let t = 0; t < targets.length; t++) {
          const at = targets[t];
          const weight = weights[t];
          out[at] += weight * value;
          out[at + 1] += weight * gx;
          out[at + 2] += weight * gy;
          out[at + 3] += weight * gz;
          out[at + 4] += weight * laplacian;
        }
      }
    }
  }
}
