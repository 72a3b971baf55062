import { Matrix, solve } from 'ml-matrix';
import { median } from 'simple-statistics';
import type { Noise } from '../noise';
import { ENERGY, POSITION, Tally } from '../walk';
import { ElectronWalk, electronWidth } from './electron-walk';
import { cuspCoefficients, isFree, Jastrow, roughness } from './jastrow';
import { JET, type Molecule, type Orbitals } from './molecule';

const WALKERS = 100;
/** The samples that each walker gives to each step of the fit. The last step sets the noise that is left. */
const ROUNDS = [5, 10, 10, 40];
const SWEEPS_BETWEEN = 2;
/** Local energies beyond this many median deviations count less, since they diverge at nodes. */
const OUTLIER = 5;
/** The penalty on rough functions, which holds them where there are no samples. In squared median deviations. */
const SMOOTHING = 0.01;

interface Sample {
  readonly energy: number;
  /** The local energy's derivatives by the free coefficients. */
  readonly slopes: Float64Array;
}

/** A term f of J changes the local energy by −Δf / 2 − ∇f · ∇ log ψ, to first order. */
function sampleOf(walker: Float64Array, walk: ElectronWalk, terms: readonly Jastrow[], electrons: number): Sample {
  const [slopes, jet] = [new Float64Array(terms.length), new Float64Array(JET)];
  for (let i = 0; i < electrons; i++) {
    const [point, drift] = [walker.subarray(POSITION + 3 * i), walk.slope(walker, 0, i)];
    for (let k = 0; k < terms.length; k++) {
      terms[k].evaluate(i, point, walker, POSITION, jet);
      slopes[k] -= jet[4] / 2 + jet[1] * drift[1] + jet[2] * drift[2] + jet[3] * drift[3];
    }
  }
  return { energy: walker[ENERGY], slopes };
}

/** One Gauss-Newton step towards a constant local energy, with Huber's weights. The constant is the last unknown. */
function improve(coefficients: Float64Array, free: readonly number[], samples: readonly Sample[]): void {
  const middle = median(samples.map(({ energy }) => energy));
  const deviation = median(samples.map(({ energy }) => Math.abs(energy - middle)));
  if (deviation <= 1e-9 * Math.abs(middle)) return;
  const size = free.length + 1;
  const normal = Array.from({ length: size }, () => new Float64Array(size));
  const [downhill, row] = [new Float64Array(size), new Float64Array(size).fill(1)];
  for (const { energy, slopes } of samples) {
    row.set(slopes);
    const weight = Math.min(1, (OUTLIER * deviation) / Math.abs(energy - middle)) / samples.length;
    for (let k = 0; k < size; k++) {
      downhill[k] -= weight * row[k] * (energy - middle);
      for (let l = 0; l < size; l++) normal[k][l] += weight * row[k] * row[l];
    }
  }
  free.forEach((first, k) =>
    free.forEach((second, l) => {
      const penalty = SMOOTHING * deviation * deviation * roughness(first, second);
      normal[k][l] += penalty;
      downhill[k] -= penalty * coefficients[second];
    }),
  );
  const changes = solve(new Matrix(normal), Matrix.columnVector(downhill)).getColumn(0);
  free.forEach((index, k) => (coefficients[index] += changes[k]));
}

/** The Jastrow coefficients that make the local energy vary least over ψ². They move no node. */
export function optimiseJastrow(molecule: Molecule, orbitals: Orbitals, noise: Noise): Float64Array {
  const coefficients = cuspCoefficients(molecule);
  const free = [...coefficients.keys()].filter(isFree);
  const terms = free.map(
    (index) =>
      new Jastrow(
        molecule,
        coefficients.map((_, k) => (k === index ? 1 : 0)),
      ),
  );
  const walk = new ElectronWalk(molecule, orbitals, new Jastrow(molecule, coefficients));
  const { timeStep, steps } = walk.warmUp;
  const tally = new Tally();
  const sweep = (walker: Float64Array, times: number): void => {
    for (let k = 0; k < times; k++) walk.move(walker, 0, timeStep, noise, tally);
  };
  const walkers = Array.from({ length: WALKERS }, () => new Float64Array(electronWidth(molecule)));
  for (const walker of walkers) {
    walk.start(walker, 0, noise);
    sweep(walker, steps);
  }
  for (const count of ROUNDS) {
    const samples = walkers.flatMap((walker) => {
      sweep(walker, steps / 5);
      return Array.from({ length: count }, () => {
        sweep(walker, SWEEPS_BETWEEN);
        return sampleOf(walker, walk, terms, molecule.electrons);
      });
    });
    improve(coefficients, free, samples);
  }
  return coefficients;
}
