// The extended states that `permutation-map` is given.
import { elementNames } from '@ergode/chains';
import { type ExtendedState, InputError, type Target } from '@ergode/kernel';
import { z } from 'zod';

const numbers = z.array(z.number());

export const startOption = z.strictObject({
  x: z
    .array(z.union([z.number(), numbers]))
    .min(1)
    .describe('For each state, a number or a list of all its coordinates'),
  u: numbers.describe('For each state, the number that drives the next update'),
  y: numbers.optional().describe('For each state, the height as a fraction of the density'),
  v: numbers.optional().describe('For each state, the extra fraction of the continuous map'),
});

export type Start = z.output<typeof startOption>;

/** Refuses what is not in [0, 1), or with a `modulus`, not a whole number below it. */
export function checkRange(list: readonly number[], option: string, modulus?: number): void {
  const place = list.findIndex(
    (value) => value < 0 || value >= (modulus ?? 1) || (modulus !== undefined && !Number.isInteger(value)),
  );
  if (place < 0) return;
  const range = modulus === undefined ? 'at least 0 and below 1' : `a whole number from 0 to ${modulus - 1}`;
  throw new InputError(`Each entry of ${option} must be ${range}, but one is ${list[place]}.`, {
    option: `${option}.${place}`,
  });
}

function abridged(values: Float64Array): string {
  return (values.length > 6 ? [...values.subarray(0, 3), '…', values.at(-1)] : values).join(', ');
}

function checkPoint(target: Target, names: readonly string[], x: Float64Array, option: string): void {
  const { space } = target;
  if (x.length !== names.length) {
    throw new InputError(`This point has length ${x.length}, but the target has ${names.length} coordinates.`, {
      option,
      hint: 'start.x has one entry for each state, so a single point is written [[1, 2]].',
    });
  }
  x.forEach((value, i) => {
    if (space.type === 'real' ? value >= space.lower[i] && value <= space.upper[i] : space.values.includes(value))
      return;
    const fault =
      space.type === 'real'
        ? `outside its bounds, ${space.lower[i]} and ${space.upper[i]}`
        : `not one of its values (${abridged(space.values)})`;
    throw new InputError(`${names[i]} is ${value}, which is ${fault}.`, { option });
  });
  const logDensity = target.logDensity(x);
  if (Number.isFinite(logDensity)) return;
  throw new InputError(
    `The log density at this point is ${logDensity}, and the map is defined only where it is finite.`,
    {
      option,
      hint: target.explain?.(x),
    },
  );
}

/** The checked states. A y or v that is left out is 0. */
export function statesOf(start: Start, target: Target, modulus?: number): ExtendedState[] {
  for (const name of ['u', 'y', 'v'] as const) {
    const list = start[name];
    if (!list) continue;
    const option = `start.${name}`;
    if (list.length !== start.x.length) {
      throw new InputError(`${option} has length ${list.length}, but start.x has length ${start.x.length}.`, {
        option,
        hint: 'Each list has one entry for each state.',
      });
    }
    checkRange(list, option, name === 'u' ? modulus : undefined);
  }
  const names = elementNames(target.parameters);
  return start.x.map((point, k) => {
    const x = Float64Array.from([point].flat());
    checkPoint(target, names, x, `start.x.${k}`);
    return { x, u: start.u[k], y: start.y?.[k] ?? 0, v: start.v?.[k] ?? 0, logDensity: NaN };
  });
}
