import type { z } from 'zod';
import { defineCapability } from '../capability';
import type { Component, ComponentBody, Kind } from '../component';
import type { Random } from './random';

/**
 * How the engine deals `keep` out to the shards of a vector.
 * - `threshold`: it keeps the largest entries of the whole vector itself, and passes each shard's other entries with
 *   their share of the rest (Greene et al. 2022, Algorithms A.3 and A.4).
 * - `multinomial`: it passes whole shards, with budgets drawn in proportion to their 1-norms.
 * - `largest`: it passes whole shards, each with its count of the `keep` largest entries.
 */
export type Allocation = 'threshold' | 'multinomial' | 'largest';

export interface Compressor {
  /** The most nonzeros left in a whole vector. */
  readonly keep: number;
  /** The default is `threshold`. */
  readonly allocation?: Allocation;
  /** The expected output differs from the input. */
  readonly biased?: boolean;
  /** Thins `values` in place to `budget` nonzeros, a positive integer. Zeros in the input stay zero. */
  compress(values: Float64Array, budget: number, random: Random): void;
}

export const compressorKind: Kind = { name: 'compressor', summary: 'Thins a vector to a budget of nonzeros' };

export const compression = defineCapability<Compressor>('compression', 'thin a vector');

export function defineCompressor<Options extends z.ZodType>(
  body: ComponentBody<Options, Compressor>,
): Component<Options, Compressor> {
  return { ...body, kind: compressorKind.name, provides: [compression] };
}
