import { ok } from 'node:assert/strict';
import { constrain, elementNames, totalSize } from '@ergode/chains';
import type { DiscreteSpace, RealSpace, Target } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { expectClose } from './statistics';

const POINTS = 10;
/** Of a larger target, each point checks this many coordinates. */
const COORDINATES = 30;

/** The five-point rule, with the best of several steps, since scales are unknown. */
function slopeNearest(claimed: number, value: (offset: number) => number, room: number): number {
  const slopes = [1e-3, 1e-5, 1e-7].map((share) => {
    const h = share * Math.min(1, room);
    return (8 * (value(h) - value(-h)) - value(2 * h) + value(-2 * h)) / (12 * h);
  });
  return slopes.reduce((best, slope) => (Math.abs(best - claimed) <= Math.abs(slope - claimed) ? best : slope));
}

function expectRealCoordinate(target: Target, space: RealSpace, x: Float64Array, i: number, name: string): void {
  const room = Math.min(x[i] - space.lower[i], space.upper[i] - x[i]);
  const moved = (offset: number): Float64Array => x.with(i, x[i] + offset);
  if (space.gradient) {
    const gradient = new Float64Array(x.length).fill(NaN);
    expectClose(space.gradient(x, gradient), target.logDensity(x), 1e-9, 'The log density that "gradient" gives');
    const slope = slopeNearest(gradient[i], (offset) => target.logDensity(moved(offset)), room);
    expectClose(gradient[i], slope, 1e-5, `The derivative by ${name}`);
  }
  const { conditional } = space;
  if (!conditional) return;
  // Between two close quantiles, the probability is in proportion to the density.
  const logRatios = [0.3, 0.8].map((p) => {
    const [below, at, above] = [-1e-5, 0, 1e-5].map((shift) => conditional.quantile(x, i, p + shift));
    expectClose(conditional.cdf(x.with(i, at), i), p, 1e-7, `The cdf of ${name} at its quantile`);
    return target.logDensity(x.with(i, at)) + Math.log(above - below);
  });
  expectClose(logRatios[0] - logRatios[1], 0, 1e-4, `The mismatch of the conditional of ${name} and the density`);
}

function expectDiscreteCoordinate(
  target: Target,
  space: DiscreteSpace,
  x: Float64Array,
  i: number,
  name: string,
): void {
  ok(space.values.includes(x[i]), `"draw" gave ${name} = ${x[i]}, which is not among "values".`);
  if (!space.conditional) return;
  const here = target.logDensity(x);
  const weights = space.values.map((value) => Math.exp(target.logDensity(x.with(i, value)) - here));
  const total = weights.reduce((sum, weight) => sum + weight);
  const probabilities = new Float64Array(weights.length);
  space.conditional(x, i, probabilities);
  probabilities.forEach((p, k) =>
    expectClose(p, weights[k] / total, 1e-9, `The conditional of ${name} = ${space.values[k]}`),
  );
}

/** Its gradient and its conditionals match its density, and it keeps no state. */
export function expectTarget(target: Target): void {
  const { space } = target;
  const names = elementNames(target.parameters);
  if (space.type === 'real') {
    const bounded = space.upper.length === names.length && names.every((_, i) => space.lower[i] < space.upper[i]);
    ok(
      bounded && space.lower.length === names.length,
      `It needs a lower and a higher bound for each of ${names.length} coordinates.`,
    );
  }
  const random = deriveRandom(1, 'target');
  const seen: [Float64Array, number][] = [];
  for (let attempt = 0; attempt < 20 * POINTS && seen.length < POINTS; attempt++) {
    const x = new Float64Array(names.length);
    if (space.type === 'discrete') space.draw(x, random);
    else x.forEach((_, i) => (x[i] = constrain(4 * random.uniform() - 2, space.lower[i], space.upper[i])));
    const logDensity = target.logDensity(x);
    if (!Number.isFinite(logDensity)) continue;
    seen.push([x.slice(), logDensity]);

    const reported = new Float64Array(totalSize(target.reported)).fill(NaN);
    target.report(x, reported);
    ok(!reported.some(Number.isNaN), '"report" must write a number for each element of "reported".');
    for (let k = 0; k < Math.min(COORDINATES, names.length); k++) {
      const i = ((seen.length - 1) * COORDINATES + k) % names.length;
      if (space.type === 'real') expectRealCoordinate(target, space, x, i, names[i]);
      else expectDiscreteCoordinate(target, space, x, i, names[i]);
    }
    ok(
      x.every((value, i) => value === seen[seen.length - 1][0][i]),
      'It has changed the point that it was given.',
    );
  }
  ok(seen.length > 0, 'The density is not finite at any random start.');
  for (const [x, logDensity] of seen)
    expectClose(target.logDensity(x), logDensity, 0, 'On a second call, the log density');
}
