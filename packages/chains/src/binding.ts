import { InputError, nearestName, type Target, type Variable } from '@ergode/kernel';
import { z } from 'zod';
import { sizeOf, totalSize } from './variables';

export const onOption = z
  .array(z.string())
  .min(1)
  .optional()
  .describe('The parameters to update, with the rest held fixed. The default is all of them');

/** A parameter, and its first place in x. An unknown name is refused as a fault of `option`. */
export function findParameter(
  { parameters }: Target,
  name: string,
  option: string,
): { parameter: Variable; first: number } {
  const names = parameters.map((each) => each.name);
  const index = names.indexOf(name);
  if (index >= 0) return { parameter: parameters[index], first: totalSize(parameters.slice(0, index)) };
  const nearest = nearestName(name, names);
  throw new InputError(`The target has no parameter "${name}".`, {
    option,
    hint: `${nearest ? `Did you mean "${nearest}"? ` : ''}Its parameters are ${names.join(', ')}.`,
  });
}

/** The places in x of the named parameters, in that order. */
export function coordinatesOf(target: Target, on: readonly string[] | undefined): number[] {
  return (on ?? target.parameters.map(({ name }) => name)).flatMap((name, position, chosen) => {
    const { parameter, first } = findParameter(target, name, 'on');
    if (chosen.indexOf(name) < position) throw new InputError(`"${name}" is listed twice.`, { option: 'on' });
    return Array.from({ length: sizeOf(parameter) }, (_, i) => first + i);
  });
}

/** Runs `action` for the component in the slot `option`, so that its refusals point into that slot. */
export function withinOption<T>(option: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.location.file !== undefined) throw error;
    const inner = error.location.option;
    throw new InputError(error.message, { ...error.location, option: inner ? `${option}.${inner}` : option });
  }
}
