import { InputError, RunError } from '@ergode/kernel';

/** A formula that has no usable value at a point. */
export interface Fault {
  readonly option: 'potential' | 'trial';
  /** Such as "The potential is NaN". */
  readonly cause: string;
}

const MOST_SHOWN = 6;

function describePoint(variables: readonly string[], point: Float64Array): string {
  const shown = variables.slice(0, MOST_SHOWN).map((name, i) => `${name} = ${Number(point[i].toPrecision(4))}`);
  return shown.join(', ') + (variables.length > MOST_SHOWN ? ', …' : '');
}

export function startRefusal({ option, cause }: Fault, variables: readonly string[], point: Float64Array): InputError {
  return new InputError(`${cause} at ${describePoint(variables, point)}, where a walker may start.`, {
    option,
    hint: 'Walkers start as standard normal draws, and may go anywhere. Write a wall as a large, finite potential.',
  });
}

export function runFailure({ cause }: Fault, variables: readonly string[], point: Float64Array): RunError {
  return new RunError(
    `${cause} at ${describePoint(variables, point)}, where a walker went. ` +
      'The formulas must be defined everywhere, and the potential bounded below.',
  );
}
