import { type Molecule, type Orbitals, separation } from './molecule';

/** φ = Σ c_A exp(−ζ_A r_A), with c_A = Z_A³. The cusp at nucleus A asks for c_A ζ_A = Z_A φ(R_A), which fixes ζ. */
export class NodelessOrbital implements Orbitals {
  private readonly weights: number[];
  private readonly exponents: number[];

  constructor(private readonly molecule: Molecule) {
    const { charges } = molecule;
    const weights = (this.weights = charges.map((charge) => charge ** 3));
    const exponents = (this.exponents = [...charges]);
    // Damped, since in a tight cluster the plain iteration overshoots.
    for (let pass = 0; pass < 200; pass++) {
      charges.forEach((charge, a) => {
        const value = weights.reduce(
          (sum, weight, b) => sum + weight * Math.exp(-exponents[b] * separation(molecule, a, b)),
          0,
        );
        exponents[a] = (exponents[a] + (charge * value) / weights[a]) / 2;
      });
    }
  }

  evaluate(point: Float64Array, out: Float64Array): void {
    const { nuclei } = this.molecule;
    out[0] = out[1] = out[2] = out[3] = out[4] = 0;
    for (let a = 0; a < this.weights.length; a++) {
      const x = point[0] - nuclei[3 * a];
      const y = point[1] - nuclei[3 * a + 1];
      const z = point[2] - nuclei[3 * a + 2];
      const r = Math.sqrt(x * x + y * y + z * z);
      const zeta = this.exponents[a];
      const value = this.weights[a] * Math.exp(-zeta * r);
      const slope = (-zeta * value) / r;
      out[0] += value;
      out[1] += slope * x;
      out[2] += slope * y;
      out[3] += slope * z;
      out[4] += zeta * zeta * value + 2 * slope;
    }
  }
}
