import type { Noise } from '@ergode/numerics';
import { Tally } from '../walk';
import { ElectronWalk, electronWidth } from './electron-walk';
import { cuspCoefficients, Jastrow } from './jastrow';
import { JastrowFit } from './jastrow-fit';
import type { Molecule, Orbitals } from './molecule';

const WALKERS = 100;
/** The samples that each walker gives to each step of the fit. The last step sets the noise that is left. */
const ROUNDS = [5, 10, 10, 40];
const SWEEPS_BETWEEN = 2;

/** Fits the Jastrow coefficients by variational Monte Carlo. They lower the noise, and move no node. */
export function optimiseJastrow(molecule: Molecule, orbitals: Orbitals, noise: Noise): Float64Array {
  const coefficients = cuspCoefficients(molecule);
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
  for (const samples of ROUNDS) {
    const fit = new JastrowFit(molecule, coefficients);
    for (const walker of walkers) {
      sweep(walker, steps / 5);
      fit.follow(walker, walk, samples, () => sweep(walker, SWEEPS_BETWEEN));
    }
    fit.improve();
  }
  return coefficients;
}
