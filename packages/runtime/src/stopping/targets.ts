import { InputError, nearestName, type Results, type Value } from '@ergode/kernel';
import type { StopOptions } from './options';

const FIRST_CHECK = 64;
/** A run overshoots its target by at most this factor, and all checks together cost five times the last. */
const CHECK_GROWTH = 1.25;

/** The first check at or after a step. They fall at fixed steps, so a run stops at the same one on any machine. */
export function nextCheck(steps: number): number {
  let check = FIRST_CHECK;
  while (check < steps) check = Math.ceil(check * CHECK_GROWTH);
  return check;
}

function leaves(value: Value): Value[] {
  return typeof value === 'object' && value !== null ? value.flatMap(leaves) : [value];
}

function errorTargets(results: Results, error: StopOptions['error']): [string, number][] {
  if (error === undefined) return [];
  const names = Object.keys(results).filter((name) => results[name].error !== undefined);
  if (typeof error === 'number') {
    const main = names.filter((name) => !results[name].detail);
    if (main.length === 0) throw new InputError('No result of this method has an error.', { option: 'error' });
    // One number cannot be a target in two units, such as hartree and eV.
    return main.filter((name) => results[name].unit === results[main[0]].unit).map((name) => [name, error]);
  }
  const unknown = Object.keys(error).find((name) => !names.includes(name));
  if (unknown === undefined) return Object.entries(error);
  const nearest = nearestName(unknown, names);
  throw new InputError(`There is no result "${unknown}" with an error.`, {
    option: 'error',
    hint: `${nearest ? `Did you mean "${nearest}"? ` : ''}These have one: ${names.slice(0, 12).join(', ')}.`,
  });
}

/** A phrase for the first target that the results miss. */
export function shortfall(results: Results, { error, ess }: StopOptions): string | undefined {
  const rounded = (value: Value): string => (typeof value === 'number' ? `${Number(value.toPrecision(3))}` : 'unknown');
  for (const [name, target] of errorTargets(results, error)) {
    const missed = leaves(results[name].error ?? null).find((each) => !(typeof each === 'number' && each <= target));
    if (missed !== undefined) return `the error of "${name}" is ${rounded(missed)}, and the target is ${target}`;
  }
  if (ess === undefined) return undefined;
  const sizes = Object.keys(results).filter((name) => name === 'ess' || name.startsWith('ess.'));
  if (sizes.length === 0) {
    throw new InputError('This run reports no effective sample size.', { option: 'ess', hint: 'Use "error".' });
  }
  for (const name of sizes) {
    // A constant has an error of 0, and no sample size.
    const errors = leaves(results[name.replace('ess', 'mean')]?.error ?? null);
    const missed = leaves(results[name].value).find((each, k) =>
      typeof each === 'number' ? each < ess : errors[k] !== 0,
    );
    if (missed !== undefined) return `"${name}" is ${rounded(missed)}, and the target is ${ess}`;
  }
  return undefined;
}
