import { Matrix, solve } from 'ml-matrix';
import { mean, median } from 'simple-statistics';
import { ENERGY, POSITION } from '../walk';
import type { ElectronWalk } from './electron-walk';
import { isFree, isPairTerm, Jastrow, roughness } from './jastrow';
import { JET, type Molecule } from './molecule';

/** In hartree. The energy settles the slow modes, which set the error bar, and the variance keeps the steps stable. */
const ENERGY_WEIGHT = 4;
/** Local energies beyond this many median deviations count less, since they diverge at nodes. */
const OUTLIER = 5;
/** The penalty on rough functions, which holds them where there are no samples. In squared median deviations. */
const SMOOTHING = 0.01;

/** One Newton step on var(E_L) + `ENERGY_WEIGHT` · mean(E_L), from samples of ψ². J is a sum of terms c_k f_k. */
export class JastrowFit {
  private readonly free: number[];
  private readonly terms: Jastrow[];
  /** `values` are the f_k, and `slopes` the derivatives of E_L by c_k: −Δf_k / 2 − ∇f_k · ∇ log ψ. */
  private readonly samples: { energy: number; values: Float64Array; slopes: Float64Array }[] = [];
  /** The lower triangle of Σ ∇f_k · ∇f_l. Its mean is the energy's Hessian at an eigenfunction. */
  private readonly stiffness: Float64Array[];
  private readonly jets: Float64Array[];

  constructor(
    private readonly molecule: Molecule,
    private readonly coefficients: Float64Array,
  ) {
    const only = (index: number): Float64Array => coefficients.map((_, k) => (k === index ? 1 : 0));
    this.free = [...coefficients.keys()].filter(isFree);
    this.terms = this.free.map((index) => new Jastrow(molecule, only(index)));
    this.stiffness = this.free.map((_, k) => new Float64Array(k + 1));
    this.jets = this.free.map(() => new Float64Array(JET));
  }

  /**
   * Takes `count` samples of one walker, with a call of `move` before each. The f_k are measured from that walker's own
   * means, since one that is caught on a distant atom has an energy that no Jastrow factor can bring down.
   */
  follow(walker: Float64Array, walk: ElectronWalk, count: number, move: () => void): void {
    for (let k = 0; k < count; k++) {
      move();
      this.add(walker, walk);
    }
    const own = this.samples.slice(-count);
    for (const k of this.free.keys()) {
      const centre = mean(own.map(({ values }) => values[k]));
      for (const { values } of own) values[k] -= centre;
    }
  }

  private add(walker: Float64Array, walk: ElectronWalk): void {
    const { terms, jets, stiffness } = this;
    const [values, slopes] = [new Float64Array(terms.length), new Float64Array(terms.length)];
    for (let i = 0; i < this.molecule.electrons; i++) {
      const [point, drift] = [walker.subarray(POSITION + 3 * i), walk.slope(walker, 0, i)];
      for (let k = 0; k < terms.length; k++) {
        const jet = jets[k];
        terms[k].evaluate(i, point, walker, POSITION, jet);
        values[k] += isPairTerm(this.free[k]) ? jet[0] / 2 : jet[0];
        slopes[k] -= jet[4] / 2 + jet[1] * drift[1] + jet[2] * drift[2] + jet[3] * drift[3];
        for (let l = 0; l <= k; l++) stiffness[k][l] += jet[1] * jets[l][1] + jet[2] * jets[l][2] + jet[3] * jets[l][3];
      }
    }
    this.samples.push({ energy: walker[ENERGY], values, slopes });
  }

  /** Changes the coefficients. The constant that E_L should equal is the last unknown, and the weights are Huber's. */
  improve(): void {
    const { samples, free, coefficients } = this;
    const middle = median(samples.map(({ energy }) => energy));
    const deviation = median(samples.map(({ energy }) => Math.abs(energy - middle)));
    if (deviation <= 1e-9 * Math.abs(middle)) return;
    const size = free.length + 1;
    const normal = Array.from({ length: size }, () => new Float64Array(size));
    const [downhill, row] = [new Float64Array(size), new Float64Array(size).fill(1)];
    for (const { energy, values, slopes } of samples) {
      row.set(slopes);
      const weight = Math.min(1, (OUTLIER * deviation) / Math.abs(energy - middle)) / samples.length;
      for (let k = 0; k < size; k++) {
        // The energy's gradient is 2 cov(E_L, f_k).
        const pull = k < free.length ? ENERGY_WEIGHT * values[k] : 0;
        downhill[k] -= weight * (row[k] + pull) * (energy - middle);
        for (let l = 0; l < size; l++) normal[k][l] += weight * row[k] * row[l];
      }
    }
    free.forEach((first, k) =>
      free.forEach((second, l) => {
        const penalty = SMOOTHING * deviation * deviation * roughness(first, second);
        const stiffness = this.stiffness[Math.max(k, l)][Math.min(k, l)] / samples.length;
        normal[k][l] += penalty + (ENERGY_WEIGHT * stiffness) / 2;
        downhill[k] -= penalty * coefficients[second];
      }),
    );
    const changes = solve(new Matrix(normal), Matrix.columnVector(downhill)).getColumn(0);
    free.forEach((index, k) => (coefficients[index] += changes[k]));
  }
}
