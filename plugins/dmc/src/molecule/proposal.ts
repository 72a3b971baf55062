import type { Noise } from '@ergode/numerics';
import { driftLimit } from '../walk';
import { distance, type Molecule } from './molecule';

/** Beyond this many standard deviations, no share of a move crosses the nucleus. */
const OUT_OF_REACH = 4;

/**
 * Where one electron may go in one step. Umrigar, Nightingale and Runge, J. Chem. Phys. 99, 2865 (1993).
 * The drift is limited near nodes and stops at the nearest nucleus. The share of the Gaussian that would pass that
 * nucleus is replaced by an exponential about it.
 */
export class Proposal {
  /** Where the drift ends. */
  readonly centre = new Float64Array(3);
  private timeStep = 0.5;
  private nucleus = 0;
  private exponentialShare = 0.5;

  constructor(private readonly molecule: Molecule) {}

  /** Aims from `point`, where ∇ log ψ is `jet[1]` to `jet[3]`. */
  aim(point: Float64Array, jet: Float64Array, timeStep: number): void {
    const { nuclei, charges } = this.molecule;
    let nearest = 0;
    let r = Infinity;
    for (let a = 0; a < charges.length; a++) {
      const to = distance(point, 0, nuclei, 3 * a);
      if (to < r) nearest = a;
      r = Math.min(r, to);
    }
    const at = 3 * nearest;
    const inverse = 1 / r;
    let radial = 0;
    for (let k = 0; k < 3; k++) radial += jet[k + 1] * (point[k] - nuclei[at + k]) * inverse;
    const speedSquared = jet[1] * jet[1] + jet[2] * jet[2] + jet[3] * jet[3];
    const scaled = charges[nearest] * charges[nearest] * r * r;
    // Their a is near 1 by a node, where the drift points outwards, and near 0 by a nucleus.
    const stretch =
      (speedSquared + radial * Math.sqrt(speedSquared)) / 2 + (speedSquared * scaled) / (40 + 10 * scaled);
    const time = timeStep * driftLimit(stretch * timeStep);
    const reach = r + radial * time;
    const along = Math.max(reach, 0);
    const across = (2 * time * along) / (r + along);
    for (let k = 0; k < 3; k++) {
      const outwards = (point[k] - nuclei[at + k]) * inverse;
      this.centre[k] = nuclei[at + k] + along * outwards + across * (jet[k + 1] - radial * outwards);
    }
    // A logistic fit to the normal tail will do, since the Metropolis test uses the same share.
    const sigmas = reach / Math.sqrt(timeStep);
    this.exponentialShare =
      sigmas > OUT_OF_REACH ? 0 : 1 / (1 + Math.exp(sigmas * (1.5976 + 0.070566 * sigmas * sigmas)));
    this.timeStep = timeStep;
    this.nucleus = nearest;
  }

  draw(noise: Noise, out: Float64Array): void {
    for (let k = 0; k < 3; k++) out[k] = noise.normal();
    if (this.exponentialShare > 0 && noise.uniform() < this.exponentialShare) {
      const radius = -Math.log((1 - noise.uniform()) * (1 - noise.uniform()) * (1 - noise.uniform())) / this.decay();
      const scale = radius / Math.sqrt(out[0] * out[0] + out[1] * out[1] + out[2] * out[2]);
      for (let k = 0; k < 3; k++) out[k] = this.molecule.nuclei[3 * this.nucleus + k] + scale * out[k];
    } else {
      const stride = Math.sqrt(this.timeStep);
      for (let k = 0; k < 3; k++) out[k] = this.centre[k] + stride * out[k];
    }
  }

  /** The probability density at a point, times (2πτ)^(3/2). */
  density(point: Float64Array): number {
    const { exponentialShare: share, timeStep } = this;
    const gap = distance(point, 0, this.centre, 0);
    const gaussian = Math.exp((-gap * gap) / (2 * timeStep));
    if (share === 0) return gaussian;
    const decay = this.decay();
    const scaled = decay * Math.sqrt(2 * Math.PI * timeStep);
    const exponential = Math.exp(-decay * distance(point, 0, this.molecule.nuclei, 3 * this.nucleus));
    return (1 - share) * gaussian + (share * exponential * scaled * scaled * scaled) / (8 * Math.PI);
  }

  private decay(): number {
    const charge = this.molecule.charges[this.nucleus];
    return 2 * Math.sqrt(charge * charge + 1 / this.timeStep);
  }
}
