import { constrain, elementNames, findParameter, sizeOf, totalSize } from '@ergode/chains';
import { InputError, type Random, type Target, type Variable } from '@ergode/kernel';
import { z } from 'zod';

const ATTEMPTS = 100;

const point = z.record(z.string(), z.union([z.number(), z.array(z.number()), z.array(z.array(z.number()))]));
type Point = z.output<typeof point>;

export const initOption = z
  .union([point, z.array(point).min(1)])
  .optional()
  .describe('Starting values by parameter name, or a list of such maps, one for each chain. The rest start at random');

function shapeText(shape: readonly number[]): string {
  if (shape.length === 0) return 'a number';
  return shape.length === 1 ? `a list of ${shape[0]}` : `${shape[0]} rows of ${shape[1]}`;
}

/** A lone number stands for every element. */
function elementsOf(variable: Variable, value: Point[string], option: string): number[] {
  if (typeof value === 'number') return new Array<number>(sizeOf(variable)).fill(value);
  const [rows, columns] = variable.shape;
  const fits = value.length === rows && value.every((row) => (Array.isArray(row) ? row.length : undefined) === columns);
  if (!fits) throw new InputError(`The parameter "${variable.name}" takes ${shapeText(variable.shape)}.`, { option });
  return value.flat();
}

function faultOf({ space }: Target, place: number, value: number): string | undefined {
  if (space.type === 'discrete') {
    const { values } = space;
    if (values.includes(value)) return undefined;
    return `is not one of its values, which run from ${values[0]} to ${values[values.length - 1]}`;
  }
  if (value > space.lower[place] && value < space.upper[place]) return undefined;
  return `is not strictly inside its bounds, ${space.lower[place]} and ${space.upper[place]}`;
}

/** The given coordinates of x, with NaN for the others. */
function givenCoordinates(target: Target, given: Point, path: string): Float64Array {
  const x = new Float64Array(totalSize(target.parameters)).fill(NaN);
  for (const [name, value] of Object.entries(given)) {
    const option = `${path}.${name}`;
    const { parameter, first } = findParameter(target, name, option);
    elementsOf(parameter, value, option).forEach((element, i) => {
      const fault = faultOf(target, first + i, element);
      if (fault) throw new InputError(`${elementNames([parameter])[i]} = ${element} ${fault}.`, { option });
      x[first + i] = element;
    });
  }
  return x;
}

function drawPoint({ space }: Target, x: Float64Array, random: Random): void {
  if (space.type === 'discrete') return space.draw(x, random);
  for (let i = 0; i < x.length; i++) x[i] = constrain(4 * random.uniform() - 2, space.lower[i], space.upper[i]);
}

/** What keeps a chain from starting at x. */
function obstacleAt(target: Target, x: Float64Array, usesGradient: boolean): string | undefined {
  const { space } = target;
  const nameOf = (place: number): string => elementNames(target.parameters)[place];
  if (space.type === 'real') {
    const onBound = x.findIndex((value, i) => !(value > space.lower[i] && value < space.upper[i]));
    if (onBound >= 0) return `${nameOf(onBound)} rounds to one of its bounds`;
  }
  const logDensity = target.logDensity(x);
  if (!Number.isFinite(logDensity)) return `the log density is ${Number.isNaN(logDensity) ? 'NaN' : 'infinite'}`;
  if (!usesGradient || space.type !== 'real') return undefined;
  const gradient = new Float64Array(x.length);
  space.gradient?.(x, gradient);
  const steep = gradient.findIndex((slope) => !Number.isFinite(slope));
  return steep < 0 ? undefined : `the derivative by ${nameOf(steep)} is not finite`;
}

/** A point with a finite density for each chain. */
export function findStarts(
  target: Target,
  init: z.output<typeof initOption>,
  { chains, usesGradient }: { chains: number; usesGradient: boolean },
  streamOf: (chain: number) => Random,
): Float64Array[] {
  if (Array.isArray(init) && init.length !== chains) {
    throw new InputError(`There are ${init.length} starts for ${chains} chains.`, { option: 'init' });
  }
  return Array.from({ length: chains }, (_, chain) => {
    const path = Array.isArray(init) ? `init.${chain}` : 'init';
    const given = givenCoordinates(target, Array.isArray(init) ? init[chain] : (init ?? {}), path);
    const complete = !given.some(Number.isNaN);
    const random = streamOf(chain);
    const x = new Float64Array(given.length);
    let obstacle: string | undefined;
    for (let attempt = 0; attempt < (complete ? 1 : ATTEMPTS); attempt++) {
      drawPoint(target, x, random);
      given.forEach((value, i) => Number.isNaN(value) || (x[i] = value));
      obstacle = obstacleAt(target, x, usesGradient);
      if (!obstacle) return x;
    }
    const where = complete ? 'its given start' : `the last of ${ATTEMPTS} random points`;
    throw new InputError(
      `Chain ${chain + 1} cannot start: at ${where}, ${obstacle}. ${target.explain?.(x) ?? ''}`.trim(),
      {
        option: init ? path : 'target',
        hint: 'Give each parameter the bounds of its support, or give "init" a point where the density is finite.',
      },
    );
  });
}
