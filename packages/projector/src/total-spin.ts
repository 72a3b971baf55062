import { InputError, type SparseColumns } from '@ergode/kernel';
import { z } from 'zod';

export const totalSpinOption = z
  .number()
  .nonnegative()
  .multipleOf(0.5)
  .optional()
  .describe('Keeps only states of this total spin S: 0 for singlets, 0.5 for doublets. Default: every spin');

export function formatCount(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/**
 * The operator in which to look for `states` states, and a refusal if it has too few. With a total spin S that is the
 * sector with N↑ − N↓ = ±2S, where every unwanted state has a higher spin, so that a penalty on S² lifts them all.
 */
export function sectorFor(operator: SparseColumns, states: number, totalSpin: number | undefined): SparseColumns {
  if (totalSpin === undefined) {
    if (states <= operator.dimension) return operator;
    throw new InputError(
      `${states} states are asked for, but the sector holds only ${formatCount(operator.dimension, 'state')}.`,
      { option: 'states' },
    );
  }
  const { spin } = operator;
  if (!spin) {
    throw new InputError('This operator has no total spin to select by.', {
      option: 'totalSpin',
      hint: 'It takes a spin lattice, or electrons in restricted orbitals.',
    });
  }
  const wanted = 2 * totalSpin;
  const least = Math.abs(spin.twiceProjection);
  if (wanted < least || (wanted - least) % 2 !== 0) {
    throw new InputError(
      `A total spin of ${totalSpin} is impossible in a sector with ${least} more spins one way than the other.`,
      { option: 'totalSpin', hint: `The spins here are ${least / 2}, ${least / 2 + 1} and so on.` },
    );
  }
  // Each multiplet of spin S or more has one state with this projection.
  const available = spin.dimensionAt(wanted) - spin.dimensionAt(wanted + 2);
  if (states > available) {
    throw new InputError(
      `The sector holds ${formatCount(available, 'state')} of total spin ${totalSpin}, fewer than the ${states} asked for.`,
      { option: available === 0 ? 'totalSpin' : 'states' },
    );
  }
  return wanted === least ? operator : spin.sectorAt(wanted);
}
