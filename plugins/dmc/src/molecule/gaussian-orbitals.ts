import { AtomShells, type OrbitalShell } from './atom-shells';
import { CUSP_TERMS, cuspPolynomial } from './cusp';
import { JET, type Molecule, type Orbitals, separation } from './molecule';

/** The radius of a cusp correction is this over the nuclear charge, unless another atom is near. */
const CUSP_RADIUS = 1;
const SHARE_OF_BOND = 0.45;

interface Centre {
  readonly all: AtomShells;
  readonly withoutS: AtomShells;
  readonly radius: number;
  /** For each orbital, the polynomial that stands for the atom's s functions within the radius. */
  readonly polynomials: Float64Array;
}

/** Orbitals in a Gaussian basis, with their cusps put back. */
export class GaussianOrbitals implements Orbitals {
  private readonly centres: Centre[];
  private readonly offset = new Float64Array(3);

  constructor(
    private readonly molecule: Molecule,
    shells: readonly OrbitalShell[],
  ) {
    const { charges, nuclei, up } = molecule;
    const onAtom = charges.map((_, atom) => shells.filter((shell) => shell.atom === atom));
    const all = onAtom.map((own) => new AtomShells(own));
    this.centres = charges.map((charge, atom) => {
      const bonds = charges.map((_, other) => (other === atom ? Infinity : separation(molecule, atom, other)));
      const radius = Math.min(CUSP_RADIUS / charge, SHARE_OF_BOND * Math.min(...bonds));
      const [foreign, edge] = [new Float64Array(JET * up), new Float64Array(JET * up)];
      all.forEach((part, other) => {
        if (other !== atom)
          part.add(
            this.offset.map((_, k) => nuclei[3 * atom + k] - nuclei[3 * other + k]),
            foreign,
          );
      });
      new AtomShells(onAtom[atom].filter(({ l }) => l === 0)).add(Float64Array.of(radius, 0, 0), edge);
      const polynomials = new Float64Array(CUSP_TERMS * up);
      for (let k = 0; k < up; k++) {
        // The cusp is that of the whole orbital, so the other atoms' tails count in its value at the nucleus.
        const [value, slope, , , laplacian] = edge.subarray(JET * k);
        const tails = foreign[JET * k];
        polynomials.set(
          cuspPolynomial(charge, radius, [value + tails, slope, laplacian - (2 * slope) / radius]),
          CUSP_TERMS * k,
        );
        polynomials[CUSP_TERMS * k] -= tails;
      }
      return { all: all[atom], withoutS: new AtomShells(onAtom[atom].filter(({ l }) => l > 0)), radius, polynomials };
    });
  }

  evaluate(point: Float64Array, out: Float64Array): void {
    const { centres, offset } = this;
    const { nuclei } = this.molecule;
    for (let i = 0; i < out.length; i++) out[i] = 0;
    for (let atom = 0; atom < centres.length; atom++) {
      const { all, withoutS, radius, polynomials } = centres[atom];
      for (let k = 0; k < 3; k++) offset[k] = point[k] - nuclei[3 * atom + k];
      const squared = offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2];
      const inside = squared < radius * radius;
      (inside ? withoutS : all).add(offset, out);
      if (!inside) continue;
      const r = Math.sqrt(squared);
      const x = r / radius;
      for (let at = 0, first = 0; at < out.length; at += JET, first += CUSP_TERMS) {
        let value = 0, derivative = 0, halfSecond = 0; // prettier-ignore
        for (let n = CUSP_TERMS - 1; n >= 0; n--) {
          halfSecond = halfSecond * x + derivative;
          derivative = derivative * x + value;
          value = value * x + polynomials[first + n];
        }
        const slope = derivative / (radius * r);
        out[at] += value;
        for (let k = 0; k < 3; k++) out[at + 1 + k] += slope * offset[k];
        out[at + 4] += (2 * halfSecond) / (radius * radius) + 2 * slope;
      }
    }
  }
}
