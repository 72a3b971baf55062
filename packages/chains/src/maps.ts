import { InputError, type PermutationMap, type Random, type SharedDraws, type Transition } from '@ergode/kernel';
import { fillNormal } from '@ergode/numerics';

const BELOW_ONE = 1 - 2 ** -53;

/** Undoes rounding that has carried a fraction out of [0, 1). */
export function clampFraction(fraction: number): number {
  return Math.min(Math.max(fraction, 0), BELOW_ONE);
}

/** (u + shift) mod 1. */
export function rotate(u: number, shift: number): number {
  const sum = u + shift;
  return clampFraction(sum - Math.floor(sum));
}

export function permutationOf(transition: Transition): PermutationMap {
  if (transition.permutation) return transition.permutation();
  throw new InputError(`The sampler "${transition.names[0]}" has no permutation map.`, {
    hint: 'These have one: gibbs, metropolis-hastings, transition-matrix, rwm with a scale, and compositions of them.',
  });
}

export function randomDraws(random: Random): SharedDraws {
  return {
    choice: () => random.uniform(),
    vShift: () => random.uniform(),
    offset: (scales) => fillNormal(new Float64Array(scales.length), random).map((z, i) => z * scales[i]),
  };
}
