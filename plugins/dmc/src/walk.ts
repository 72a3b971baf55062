import type { Noise } from '@ergode/numerics';

/** A walker is a run of doubles: these two, its coordinates from `POSITION` on, and whatever else its walk keeps. */
export const LOG_WEIGHT = 0;
export const ENERGY = 1;
export const POSITION = 2;

/** The moves of one step, added up. */
export class Tally {
  proposed = 0;
  /** The sum of the acceptance probabilities. */
  accepted = 0;
}

/** How walkers move for one Hamiltonian and trial function. A walker is `walkers[at]` onwards. */
export interface Walk {
  /** A time step at which moves without weights soon sample ψ², and how many to take. */
  readonly warmUp: { readonly timeStep?: number; readonly steps: number };
  /** How far from the mean a local energy counts in the weights. */
  energyLimit(timeStep: number): number;
  start(walkers: Float64Array, at: number, noise: Noise): void;
  /** Moves a walker and updates its energy. Gives the time that it has in effect diffused for. */
  move(walkers: Float64Array, at: number, timeStep: number, noise: Noise, tally: Tally): number;
}

/** A problem, with all the set-up that depends on neither the time step nor the number of walkers. */
export interface System {
  /** The point about which the walkers start. */
  readonly centre: Float64Array;
  /** The doubles in a walker. */
  readonly width: number;
  /** Whether there is a trial function. */
  readonly guided: boolean;
  readonly defaultTimeStep: number;
  /** Roughly the imaginary time in which the slowest part relaxes, if that is known. */
  readonly relaxationTime?: number;
  readonly unit?: string;
  /** The peak bytes of the set-up. */
  readonly memory: number;
  /** The long work is done by the first call, which every rank must make. */
  walk(): Walk;
}

/**
 * The factor that shortens a drift v where it would carry a walker too far, as near a node. Its argument is a v² τ.
 * Umrigar, Nightingale and Runge (1993).
 */
export function driftLimit(stretch: number): number {
  return 2 / (1 + Math.sqrt(1 + 2 * stretch));
}
