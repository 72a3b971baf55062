import { InputError, nearestName, type Target } from '@ergode/kernel';
import { z } from 'zod';
import { sizeOf, totalSize } from './variables';

export const onOption = z
  .array(z.string())
  .min(1)
  .optional()
  .describe('The parameters to update, with the rest held fixed. The default is all of them');

/** The places in x of the named parameters, in that order. */
export function coordinatesOf({ parameters }: Target, on: readonly string[] | undefined): number[] {
  const names = parameters.map(({ name }) => name);
  return (on ?? names).flatMap((name, position, chosen) => {
    const index = names.indexOf(name);
    if (index < 0) {
      const nearest = nearestName(name, names);
      throw new InputError(`The target has no parameter "${name}".`, {
        option: 'on',
        hint: `${nearest ? `Did you mean "${nearest}"? ` : ''}Its parameters are ${names.join(', ')}.`,
      });
    }
    if (chosen.indexOf(name) < position) throw new InputError(`"${name}" is listed twice.`, { option: 'on' });
    const first = totalSize(parameters.slice(0, index));
    return Array.from({ length: sizeOf(parameters[index]) }, (_, i) => first + i);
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
