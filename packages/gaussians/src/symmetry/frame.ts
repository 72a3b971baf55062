import type { Atoms, Vector3 } from '@ergode/formats';
import { type Framework, permutation, symmetryDirections } from './directions';
import { NO_SYMMETRY, POINT_GROUPS, type PointGroup } from './point-groups';
import { cross, dot, longest, plus, rejection, scaled, unit, UNIT_AXES } from './vectors';

/** How far an atom may be from where the symmetry wants it, in bohr. */
export const SYMMETRY_TOLERANCE = 1e-5;

/** A molecule in the standard axes of its point group. The point r here is `origin + Σ r[k] axes[k]` in the input. */
export interface Frame {
  readonly group: PointGroup;
  /** The centre of nuclear charge. */
  readonly origin: Vector3;
  /** A right-handed set of unit vectors. */
  readonly axes: readonly Vector3[];
  /** Made exactly symmetric. */
  readonly positions: readonly Vector3[];
  /** `atomImages[g][a]` is the atom that the group's operation g moves a to. */
  readonly atomImages: readonly (readonly number[])[];
}

function operate([x, y, z]: Vector3, operation: number): Vector3 {
  return [operation & 1 ? -x : x, operation & 2 ? -y : y, operation & 4 ? -z : z];
}

/** Of the two senses of a direction, the one whose largest component is positive. */
function positive(direction: Vector3): Vector3 {
  return scaled(
    direction,
    Math.sign(
      dot(
        direction,
        longest(UNIT_AXES, (axis) => Math.abs(dot(axis, direction))),
      ),
    ),
  );
}

/** Every set of axes with z along a direction and x along another, or as near to the input's as it can be. */
function candidateAxes(directions: readonly Vector3[]): (readonly Vector3[])[] {
  const sets = directions.map(positive).flatMap((z) => {
    const normals = directions.filter((other) => Math.abs(dot(other, z)) < 0.01);
    return [longest(UNIT_AXES.map((axis) => rejection(axis, z))), ...normals].map((toward) => {
      const x = positive(unit(rejection(toward, z)));
      return [x, cross(z, x), z];
    });
  });
  return [...sets, UNIT_AXES];
}

/** The largest group that has these as its standard axes. */
function frameAlong(
  { numbers, points: centred }: Framework,
  origin: Vector3,
  axes: readonly Vector3[],
  groups: readonly PointGroup[],
  tolerance: number,
): Frame {
  const points = centred.map((point): Vector3 => [dot(point, axes[0]), dot(point, axes[1]), dot(point, axes[2])]);
  const images = POINT_GROUPS[0].operations.map((operation) =>
    permutation({ numbers, points }, (point) => operate(point, operation), 2 * tolerance),
  );
  const group = groups.find(({ operations }) => operations.every((operation) => images[operation])) ?? NO_SYMMETRY;
  const atomImages = group.operations.map((operation) => images[operation] ?? []);
  const positions = points.map((_, atom) => {
    const copies = group.operations.map((operation, g) => operate(points[atomImages[g][atom]], operation));
    return scaled(
      copies.reduce((sum, copy) => plus(sum, copy)),
      1 / copies.length,
    );
  });
  return { group, origin, axes, positions, atomImages };
}

/**
 * Mulliken's choice among frames, as numbers to maximise in turn: z passes through the most atoms, and x is normal to
 * the plane with the most. The spread of the nuclei breaks ties, and then nearness to the input's axes.
 */
function merits({ group, positions, axes }: Frame, numbers: readonly number[]): number[] {
  const total = (term: (position: Vector3, charge: number) => number): number =>
    positions.reduce((sum, position, atom) => sum + term(position, numbers[atom]), 0);
  const inPlane = (coordinate: number): number => (Math.abs(coordinate) < 1e-3 ? 1 : 0);
  const rank = -POINT_GROUPS.indexOf(group);
  const nearness = [2, 0].map((axis) => axes[axis][axis]);
  if (group === NO_SYMMETRY || group.name === 'Ci') return [rank, ...nearness];
  return [
    rank,
    total(([x, y]) => inPlane(x) * inPlane(y)),
    total(([, , z], charge) => charge * z * z),
    total(([x]) => inPlane(x)),
    total(([, y], charge) => charge * y * y),
    ...nearness,
  ];
}

/** Finds the largest subgroup of D2h in any orientation. With `symmetry` off, only the origin moves. */
export function findFrame(
  { numbers, positions }: Pick<Atoms, 'numbers' | 'positions'>,
  symmetry = true,
  tolerance = SYMMETRY_TOLERANCE,
): Frame {
  const charge = numbers.reduce((sum, number) => sum + number);
  const origin = positions.reduce<Vector3>(
    (sum, position, atom) => plus(sum, position, numbers[atom] / charge),
    [0, 0, 0],
  );
  const framework = { numbers, points: positions.map((position) => plus(position, origin, -1)) };
  if (!symmetry) return frameAlong(framework, origin, UNIT_AXES, [], tolerance);
  const ranked = candidateAxes(symmetryDirections(framework, tolerance)).map((axes) => {
    const frame = frameAlong(framework, origin, axes, POINT_GROUPS, tolerance);
    return { frame, merits: merits(frame, numbers) };
  });
  return ranked.reduce((best, next) => {
    const lead = next.merits.map((merit, at) => merit - best.merits[at]).find((gap) => Math.abs(gap) > 0.01);
    return (lead ?? 0) > 0 ? next : best;
  }).frame;
}

/** A direction of the frame in the input's axes. */
export function toInputAxes({ axes }: Frame, [x, y, z]: Vector3): Vector3 {
  return plus(plus(scaled(axes[0], x), axes[1], y), axes[2], z);
}
