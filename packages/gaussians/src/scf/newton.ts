import { deriveRandom, dot, lowestEigenpairs } from '@ergode/numerics';
import { canonical, type Determinant } from './determinant';
import type { Attempt, Convergence } from './diis';
import type { Hamiltonian } from './hamiltonian';
import { Rotations } from './rotations';

const MOST_INNER_ITERATIONS = 40;
/** The relative rounding error of an energy. A smaller rise does not count. */
const NOISE = 1e-13;
/** A scaled Hessian eigenvalue under this marks a saddle. Degenerate solutions give zeros, which do not. */
const UNSTABLE = -1e-4;

const along = (x: Float64Array, direction: Float64Array, length: number): Float64Array =>
  x.map((value, at) => value + length * direction[at]);

/** Minimises the quadratic model within `radius`, by conjugate gradients that stop at its edge (Steihaug 1983). */
function boundedStep(rotations: Rotations, radius: number, tolerance: number): { step: Float64Array; gain: number } {
  const { gradient } = rotations;
  const size = Math.sqrt(dot(gradient, gradient));
  const wanted = Math.max(size * Math.min(0.1, Math.sqrt(size)), tolerance / 20);
  let step: Float64Array = new Float64Array(gradient.length);
  let residual = gradient;
  let direction: Float64Array = gradient.map((value) => -value);
  for (let iteration = 0; iteration < MOST_INNER_ITERATIONS; iteration++) {
    const image = rotations.curvature(direction);
    const [square, curvature] = [dot(residual, residual), dot(direction, image)];
    const [a, b] = [dot(direction, direction), dot(step, direction)];
    const toEdge = (Math.sqrt(b * b + a * (radius ** 2 - dot(step, step))) - b) / a;
    const length = curvature > 0 ? Math.min(square / curvature, toEdge) : toEdge;
    step = along(step, direction, length);
    residual = along(residual, image, length);
    if (length === toEdge || dot(residual, residual) <= wanted ** 2) break;
    direction = along(
      residual.map((value) => -value),
      direction,
      dot(residual, residual) / square,
    );
  }
  return { step, gain: -(dot(step, gradient) + dot(step, residual)) / 2 };
}

/**
 * Newton's method in a trust region, which acts as a level shift that adjusts itself. The occupations stay as they are
 * and the energy never rises. `hopeless` may end it early.
 */
export function descend(
  hamiltonian: Hamiltonian,
  start: Determinant,
  { tolerance, maxIterations }: Convergence,
  hopeless?: (determinant: Determinant, gain: number) => boolean,
): Attempt {
  let determinant = start;
  let radius = 0.5;
  let iterations = 0;
  for (; determinant.error > tolerance && iterations < maxIterations; iterations++) {
    const rotations = new Rotations(hamiltonian, canonical(determinant, hamiltonian.basis.irreps));
    const { step, gain } = boundedStep(rotations, radius, tolerance);
    const length = Math.sqrt(dot(step, step));
    if (!(length > 0) || (length < 0.9 * radius && hopeless?.(determinant, gain))) break;
    const next = rotations.take(step);
    const fall = determinant.energy - next.energy + NOISE * Math.abs(next.energy);
    if (fall < gain / 4) radius = length / 3;
    else if (fall > 0.75 * gain && length > 0.9 * radius) radius = Math.min(1, 2 * radius);
    if (fall > 0) determinant = next;
  }
  return { determinant, iterations };
}

/** A lower determinant near a stationary one, if the orbital Hessian shows that to be a saddle point. */
export function leaveSaddle(hamiltonian: Hamiltonian, stationary: Determinant): Determinant | undefined {
  const rotations = new Rotations(hamiltonian, stationary);
  const { gaps } = rotations;
  if (gaps.length === 0) return undefined;
  // Every rotation gets a share, so that no symmetry that the group leaves out can hide the lowest mode.
  const random = deriveRandom(0, 'orbital-hessian');
  const start = gaps.map(
    (gap) => ((0.5 + random.uniform()) * (random.uniform() < 0.5 ? -1 : 1)) / Math.max(gap, 0.3) ** 2,
  );
  const multiply = (x: Float64Array, out: Float64Array): void => out.set(rotations.curvature(x));
  const { values, vectors } = lowestEigenpairs(
    { dimension: gaps.length, diagonal: gaps.map(() => 2), multiply },
    { count: 1, start: [start], tolerance: 5e-3, maxIterations: 40, maxBasis: 42 },
  );
  if (values[0] > UNSTABLE) return undefined;
  for (const length of [0.4, -0.4, 0.1, -0.1, 0.02, -0.02]) {
    const moved = rotations.take(vectors[0].map((value) => length * value));
    if (moved.energy < stationary.energy - 1e-9) return moved;
  }
  return undefined;
}
