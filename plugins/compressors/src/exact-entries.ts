import { type Compressor, type Random, RunError } from '@ergode/kernel';
import { Workspace } from './workspace';

/**
 * Replaces each entry by a random multiple of `unit` with the same mean. `unit` is the 1-norm over `budget`, no entry
 * exceeds it by more than rounding, and there are more than `budget` nonzeros.
 */
export type TailSampler = (tail: Workspace, budget: number, unit: number, random: Random) => void;

let workspace: Workspace | undefined;

/** The 1-norm over `budget`, also where the 1-norm itself overflows. */
export function sampleUnit(values: Float64Array, norm: number, budget: number): number {
  // Subnormal units are coarse, and one that is rounded up would let an entry have a probability above 1.
  if (norm / budget < 2 ** -1022) return Math.floor(norm / Number.MIN_VALUE / budget) * Number.MIN_VALUE;
  if (norm < Infinity) return norm / budget;
  let unit = 0;
  for (let i = 0; i < values.length; i++) unit += Math.abs(values[i]) / budget;
  if (unit < Infinity) return unit;
  throw new RunError('The vector to compress has overflowed, or holds an entry that is not a number.');
}

/** The size above which an entry is kept exactly. The margin covers the rounding of a sum of `length` terms. */
function exactAbove(unit: number, length: number): number {
  return unit * (1 + (length + 16) * 2 ** -51);
}

/** Keeps the largest entries exactly and samples the others. Lim and Weare (2017), Algorithm 1. */
export function keepingLargeEntries(sample: TailSampler): Compressor['compress'] {
  return (values, budget, random) => {
    const tail = (workspace ??= new Workspace());
    tail.load(values);
    let limit = Infinity;
    tail.measure(limit);
    const surplus = tail.nonzeros - budget;
    if (surplus <= 0) return;

    // Each pass sets aside every entry above the unit, which lowers the unit (Greene et al. 2022, Algorithm A.3).
    // The norm is summed afresh, since subtracting the large entries would cancel.
    let unit = sampleUnit(values, tail.norm, budget);
    while (tail.largest > exactAbove(unit, values.length)) {
      limit = exactAbove(unit, values.length);
      tail.measure(limit);
      unit = sampleUnit(tail.values, tail.norm, tail.nonzeros - surplus);
    }
    sample(tail, tail.nonzeros - surplus, unit, random);
    if (limit === Infinity) values.set(tail.values);
    else replaceTail(values, tail.values, limit);
  };
}

function replaceTail(values: Float64Array, tail: Float64Array, limit: number): void {
  for (let i = 0; i < values.length; i++) values[i] = tail[i] + values[i] * +(Math.abs(values[i]) > limit);
}
