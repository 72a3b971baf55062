import { type Compressor, type Random, RunError } from '@ergode/kernel';
import { scratch } from './scratch';

/**
 * Replaces each entry by a random multiple of `unit` with the same mean. `unit` is the 1-norm over `budget`, no entry
 * exceeds it by more than rounding, and there are more than `budget` nonzeros.
 */
export type TailSampler = (values: Float64Array, budget: number, unit: number, random: Random) => void;

const tailScratch = scratch(Float64Array);

/** The 1-norm over `budget`, also where the 1-norm itself overflows. */
export function sampleUnit(values: Float64Array, norm: number, budget: number): number {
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
    let norm = 0;
    let largest = 0;
    let nonzeros = 0;
    for (let i = 0; i < values.length; i++) {
      const size = Math.abs(values[i]);
      norm += size;
      nonzeros += +(size > 0);
      if (size > largest) largest = size;
    }
    if (nonzeros <= budget) return;
    const unit = sampleUnit(values, norm, budget);
    if (largest <= exactAbove(unit, values.length)) sample(values, budget, unit, random);
    else sampleTail(values, budget, unit, random, sample);
  };
}

/** Each pass sets aside every entry above the unit, which lowers the unit. Greene et al. (2022), Algorithm A.3. */
function sampleTail(values: Float64Array, budget: number, unit: number, random: Random, sample: TailSampler): void {
  const tail = tailScratch(values.length).subarray(0, values.length);
  let limit = Infinity;
  for (let left = budget; ;) {
    limit = Math.min(limit, exactAbove(unit, values.length));
    // The norm is summed afresh, since subtracting the large entries would cancel.
    let norm = 0;
    let exact = 0;
    for (let i = 0; i < values.length; i++) {
      const large = +(Math.abs(values[i]) > limit);
      const value = values[i] * (1 - large);
      tail[i] = value;
      norm += Math.abs(value);
      exact += large;
    }
    if (budget - exact === left) {
      sample(tail, left, unit, random);
      break;
    }
    left = budget - exact;
    unit = sampleUnit(tail, norm, left);
  }
  for (let i = 0; i < values.length; i++) values[i] = tail[i] + values[i] * +(Math.abs(values[i]) > limit);
}
