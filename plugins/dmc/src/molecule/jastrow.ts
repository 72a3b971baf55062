import type { Molecule } from './molecule';

/** Each radial function has the coefficients of s, s², …, s⁵, where s = r / (1 + r). */
const TERMS = 5;
const [OPPOSITE, PARALLEL, FIRST_ELEMENT] = [0, TERMS, 2 * TERMS];

const elementsOf = ({ charges }: Molecule): number[] => [...new Set(charges)];

/** Only the cusps: a slope of ½ between electrons of opposite spin, and ¼ between parallel ones. */
export function cuspCoefficients(molecule: Molecule): Float64Array {
  const coefficients = new Float64Array(FIRST_ELEMENT + TERMS * elementsOf(molecule).length);
  coefficients[OPPOSITE] = 0.5;
  coefficients[PARALLEL] = 0.25;
  return coefficients;
}

/** Whether a coefficient can change without spoiling a cusp. */
export const isFree = (index: number): boolean => index % TERMS > 0;

/** ∫ f′ g′ ds from 0 to 1 for the terms f and g of two coefficients, if they are in one function. */
export function roughness(k: number, l: number): number {
  const [m, n] = [(k % TERMS) + 1, (l % TERMS) + 1];
  return k - m === l - n ? (m * n) / (m + n - 1) : 0;
}

/** J = Σ_{i<j} u(r_ij) + Σ_{i,A} χ_A(r_iA), with one u for each pairing of spins and one χ for each element. */
export class Jastrow {
  private readonly elementTerms: number[];

  constructor(
    private readonly molecule: Molecule,
    private readonly coefficients: Float64Array,
  ) {
    const elements = elementsOf(molecule);
    this.elementTerms = molecule.charges.map((charge) => FIRST_ELEMENT + TERMS * elements.indexOf(charge));
  }

  /** The jet of the terms that hold one electron, with it at `point` and the others at `positions[from]` onwards. */
  evaluate(electron: number, point: Float64Array, positions: Float64Array, from: number, out: Float64Array): void {
    const { coefficients: c, elementTerms } = this;
    const { nuclei, up, electrons } = this.molecule;
    let value = 0, gx = 0, gy = 0, gz = 0, laplacian = 0; // prettier-ignore
    for (let other = -elementTerms.length; other < electrons; other++) {
      if (other === electron) continue;
      const centres = other < 0 ? nuclei : positions;
      const at = other < 0 ? nuclei.length + 3 * other : from + 3 * other;
      const k =
        other < 0 ? elementTerms[elementTerms.length + other] : other < up === electron < up ? PARALLEL : OPPOSITE;
      const x = point[0] - centres[at];
      const y = point[1] - centres[at + 1];
      const z = point[2] - centres[at + 2];
      const r = Math.sqrt(x * x + y * y + z * z);
      const both = 1 / (r * (1 + r));
      const t = r * both;
      const s = r * t;
      value += s * (c[k] + s * (c[k + 1] + s * (c[k + 2] + s * (c[k + 3] + s * c[k + 4]))));
      const first = c[k] + s * (2 * c[k + 1] + s * (3 * c[k + 2] + s * (4 * c[k + 3] + s * 5 * c[k + 4])));
      const second = 2 * c[k + 1] + s * (6 * c[k + 2] + s * (12 * c[k + 3] + s * 20 * c[k + 4]));
      // With t = 1 / (1 + r), s′ = t² and Δs = 2 t³ / r.
      const slope = first * t * both;
      gx += slope * x;
      gy += slope * y;
      gz += slope * z;
      laplacian += t * (2 * slope + second * t * t * t);
    }
    out[0] = value;
    out[1] = gx;
    out[2] = gy;
    out[3] = gz;
    out[4] = laplacian;
  }
}

/** Whether a coefficient belongs to a pair of electrons, so that a sum over electrons counts its term twice. */
export const isPairTerm = (index: number): boolean => index < FIRST_ELEMENT;
