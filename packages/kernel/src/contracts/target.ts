import type { z } from 'zod';
import { defineCapability } from '../capability';
import type { Component, ComponentBody, Kind } from '../component';
import type { Random } from './random';

/** A named scalar, vector or matrix. A flat array holds variables one after another, each row by row. */
export interface Variable {
  readonly name: string;
  /** Empty for a scalar. */
  readonly shape: readonly number[];
  /** Its elements are 0 or 1, and their means are also a result under the bare name. */
  readonly indicator?: boolean;
}

/** The law of coordinate `i` given the others. */
export interface RealConditional {
  /** The probability below `x[i]`. */
  cdf(x: Float64Array, i: number): number;
  /** The value with probability `p` below it. */
  quantile(x: Float64Array, i: number, p: number): number;
}

export interface RealSpace {
  readonly type: 'real';
  /** One for each coordinate, infinite where there is none. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Gives `logDensity(x)`, and writes its gradient. That may be anything where the density is not finite. */
  gradient?(x: Float64Array, out: Float64Array): number;
  /** Of a Gaussian prior: one variance for all, or a whole matrix, row by row. */
  readonly priorCovariance?: number | Float64Array;
  readonly conditional?: RealConditional;
}

export interface DiscreteSpace {
  readonly type: 'discrete';
  /** What each coordinate can be, in order. */
  readonly values: Float64Array;
  /** Writes a random starting point. */
  draw(x: Float64Array, random: Random): void;
  /** Writes the probability of each of `values` for coordinate `i`, given the others. */
  conditional?(x: Float64Array, i: number, out: Float64Array): void;
}

/** A distribution known up to a factor. It keeps no state between calls, so all chains on a thread share it. */
export interface Target {
  /** They make up the point x. */
  readonly parameters: readonly Variable[];
  readonly space: RealSpace | DiscreteSpace;
  /** All that is summarised and saved, with the parameters among them if they are wanted. */
  readonly reported: readonly Variable[];
  /** The bytes that one thread's copy holds. */
  readonly memory?: number;
  /** It ignores the bounds, which are the sampler's job. -Infinity means outside the support, and NaN a fault. */
  logDensity(x: Float64Array): number;
  /** Writes the values of `reported`. */
  report(x: Float64Array, out: Float64Array): void;
  /** A sentence on what keeps the density or its gradient from being finite at x, if anything does. */
  explain?(x: Float64Array): string | undefined;
}

export const distribution = defineCapability<Target>('distribution', 'give a log density');

export const targetKind: Kind = { name: 'target', summary: 'Is a distribution to sample' };

export function defineTarget<Options extends z.ZodType>(
  body: ComponentBody<Options, Target>,
): Component<Options, Target> {
  return { ...body, kind: targetKind.name, provides: [distribution] };
}
