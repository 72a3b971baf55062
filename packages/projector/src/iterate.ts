import type { SparseBlock } from '@ergode/kernel';

/** One shard of the compressed vectors. */
export interface IterateShard extends SparseBlock {
  /** For each key: its diagonal element, then its entry in each watched vector. Looked up once, when it first survives. */
  cache: Float64Array[];
  random: Uint32Array;
}

/** All that a projector iteration carries from one step to the next. */
export interface Iterate {
  /** This rank's shards. */
  shards: Record<number, IterateShard>;
  /** The stream that all ranks step together. */
  random: Uint32Array;
  /** The 1-norm of each vector. */
  norms: number[];
  /** The last thresholds of compression and of sampling, from which the next are found. */
  thresholds: number[];
  samplingThreshold: number;
}
