import type { Vector3 } from '@ergode/formats';
import { symmetricEigen } from '@ergode/numerics';
import { cross, dot, longest, norm, plus, rejection, scaled, unit } from './vectors';

/** Nuclei about their centre of charge. */
export interface Framework {
  readonly numbers: readonly number[];
  readonly points: readonly Vector3[];
}

/** The atom that each one lands on when it is moved, if all land within `reach` of one of their own element. */
export function permutation(
  { numbers, points }: Framework,
  move: (point: Vector3) => Vector3,
  reach: number,
): number[] | undefined {
  const images: number[] = [];
  for (const [atom, point] of points.entries()) {
    const moved = move(point);
    const image = points.findIndex(
      (other, at) => numbers[at] === numbers[atom] && norm(plus(other, moved, -1)) <= reach,
    );
    if (image < 0) return undefined;
    images.push(image);
  }
  return images;
}

/** The direction n for which r → sign (2 (n·r) n − r) carries the atoms nearest to their images, by least squares. */
function fitDirection(points: readonly Vector3[], images: readonly number[], sign: number): Vector3 {
  const moments = Float64Array.from({ length: 9 }, (_, at) =>
    points.reduce((sum, point, atom) => sum + sign * point[at % 3] * points[images[atom]][Math.floor(at / 3)], 0),
  );
  const [x, y, z] = symmetricEigen(moments, 3).vectors[2];
  return [x, y, z];
}

/**
 * The twofold axes and the normals of the mirror planes, and perhaps some directions that are nearly such.
 * An atom or a linear molecule has infinitely many, and gives none or its own axis.
 *
 * An operation is fixed by what it does to two atoms a and b that are not in line with the centre. The axis of a
 * rotation lies along a + a′ and b + b′, or is normal to both atoms if those vanish. For a mirror the signs are minus.
 */
export function symmetryDirections(framework: Framework, tolerance: number): Vector3[] {
  const { numbers, points } = framework;
  const a = longest(points);
  if (norm(a) <= tolerance) return [];
  const offAxis = (point: Vector3): number => norm(rejection(point, unit(a)));
  const b = longest(points, offAxis);
  const reach = Math.max(1e-3, 20 * tolerance);
  const peers = (point: Vector3): Vector3[] =>
    points.filter(
      (other, at) => numbers[at] === numbers[points.indexOf(point)] && Math.abs(norm(other) - norm(point)) < reach,
    );
  const directions: Vector3[] = offAxis(b) <= 4 * tolerance ? [fitDirection(points, [...points.keys()], 1)] : [];
  if (offAxis(b) <= tolerance / 2) return directions;
  for (const imageOfA of peers(a)) {
    for (const imageOfB of peers(b)) {
      if (Math.abs(dot(imageOfA, imageOfB) - dot(a, b)) > reach * norm(a)) continue;
      for (const sign of [1, -1]) {
        const sum = longest([plus(a, imageOfA, sign), plus(b, imageOfB, sign)]);
        const guess = unit(norm(sum) > Math.min(reach, offAxis(b)) ? sum : cross(a, b));
        const images = permutation(framework, (r) => plus(scaled(guess, 2 * sign * dot(guess, r)), r, -sign), reach);
        if (!images) continue;
        const direction = fitDirection(points, images, sign);
        if (directions.every((known) => norm(cross(known, direction)) > 0.01)) directions.push(direction);
      }
    }
  }
  return directions;
}
