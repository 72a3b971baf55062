import { InputError } from '@ergode/kernel';
import { mean, sampleStandardDeviation } from 'simple-statistics';

/** No solution that doubles can resolve is this many times the first iterate. */
const MOST_GROWTH = 1e14;

function divergence(growth: number, steps: number): InputError {
  return new InputError(
    `The Jacobi iteration diverges: the iterate grew ${growth.toPrecision(2)} times in ${steps} steps.`,
    {
      option: 'relaxation',
      hint: 'Try a smaller "relaxation". It is sure to converge only if the diagonal dominates.',
    },
  );
}

/** @param norms The iterate's 1-norm after each step so far. */
export function checkGrowth(norms: readonly number[]): void {
  const growth = norms[norms.length - 1] / (norms.find((norm) => norm > 0) ?? 1);
  if (growth > MOST_GROWTH) throw divergence(growth, norms.length);
}

/** The mean of the second, third and fourth quarter. */
function lateQuarters(norms: readonly number[]): number[] {
  const quarter = Math.floor(norms.length / 4);
  return [3, 2, 1].map((back) => mean(norms.slice(norms.length - back * quarter, norms.length - (back - 1) * quarter)));
}

/** Whether the norm rises ever faster to the end. An iteration that converges may do so for a while. */
export function isRunningAway(norms: readonly number[]): boolean {
  const [second, third, fourth] = lateQuarters(norms);
  return fourth > 2 * second && fourth - third > 1.2 * (third - second);
}

/** Refuses a run whose norm runs away, and warns of one whose norm still drifts. */
export function checkSettling(norms: readonly number[], warn: (message: string) => void): void {
  const quarter = Math.floor(norms.length / 4);
  if (quarter < 2) return;
  const [second, third, fourth] = lateQuarters(norms);
  const jumps = norms.slice(-quarter).map((norm, i) => norm - norms[norms.length - quarter + i - 1]);
  if (isRunningAway(norms)) throw divergence(fourth / second, 2 * quarter);
  // A settled norm wanders by no more than the random walk of its own steps.
  const wander = 3 * sampleStandardDeviation(jumps) * Math.sqrt(quarter);
  if (Math.abs(fourth - third) > Math.max(wander, 1e-6 * fourth)) {
    warn(
      'The iterate is still drifting, so the result has not converged. Raise "iterations". The matrix may also be singular.',
    );
  }
}
