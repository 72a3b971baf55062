import type { Random } from '@ergode/kernel';
import type { Metric } from '../parts/metric';
import type { PhasePoint } from './phase-point';

/** An energy error above this is a divergence. */
export const DIVERGENT_ERROR = 1000;

export interface Outcome {
  moved: boolean;
  acceptance: number;
  steps: number;
  depth: number;
  divergent: boolean;
  /** It stopped only because it could not grow further. */
  saturated: boolean;
  /** It met a NaN density within the bounds. */
  invalid: boolean;
}

export function newOutcome(): Outcome {
  return { moved: false, acceptance: 0, steps: 0, depth: 0, divergent: false, saturated: false, invalid: false };
}

/** The rule for how far to integrate, and which state to keep. */
export interface Trajectory {
  /** Puts the next state in `point`. The outcome lasts until the next call. */
  follow(point: PhasePoint, metric: Metric, h: number, random: Random): Readonly<Outcome>;
}
