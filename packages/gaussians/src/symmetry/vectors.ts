import type { Vector3 } from '@ergode/formats';

export const UNIT_AXES: readonly Vector3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vector3): number => Math.sqrt(dot(a, a));
export const scaled = (a: Vector3, factor: number): Vector3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const unit = (a: Vector3): Vector3 => scaled(a, 1 / norm(a));

/** a + factor × b. */
export function plus(a: Vector3, b: Vector3, factor = 1): Vector3 {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The part of `a` that is normal to a unit vector. */
export const rejection = (a: Vector3, direction: Vector3): Vector3 => plus(a, direction, -dot(a, direction));

export function longest(vectors: readonly Vector3[], length: (vector: Vector3) => number = norm): Vector3 {
  return vectors.reduce((best, vector) => (length(vector) > length(best) * (1 + 1e-9) ? vector : best));
}
