import type { SparseColumns } from '@ergode/kernel';
import { shardCountFor, spawnMemory, Table } from '@ergode/sparse-vector';
import { reachOf } from './apply';

/** What sets the work and memory of a step. */
export interface StepBudget {
  readonly operator: SparseColumns;
  readonly width: number;
  readonly compressor: { readonly keep: number };
  readonly matrixCompressor?: { readonly keep: number };
}

/** Listed columns are streamed, so their shards may hold several times what fits the cache at once. */
const LISTED_ENTRIES_PER_SLOT = 16;

function stepSizes({ operator, width, compressor, matrixCompressor }: StepBudget): {
  kept: number;
  contributions: number;
  product: number;
} {
  const kept = Math.min(operator.dimension, width * compressor.keep);
  const contributions = Math.min(kept * operator.typicalColumnLength, width * (matrixCompressor?.keep ?? Infinity));
  return { kept, contributions, product: Math.min(reachOf(operator, kept), kept + contributions) };
}

/** Depends on the problem alone, so that results do not depend on the machine. */
export function shardCount(settings: StepBudget): number {
  const { kept, contributions, product } = stepSizes(settings);
  const cacheSized = Math.min(
    product,
    kept + contributions / (settings.matrixCompressor ? 1 : LISTED_ENTRIES_PER_SLOT),
  );
  // A small sector with long columns still has work for several threads.
  return shardCountFor(Math.max(cacheSized, Math.min(contributions / 4, 2 ** 16)));
}

/** About the peak bytes of an engine that watches `watched` vectors. */
export function engineMemory(settings: StepBudget, watched: number): number {
  const { operator, width } = settings;
  const { kept, contributions, product } = stepSizes(settings);
  // The iterate with its cache, and its copy among the parents.
  const perKept = 1.25 * (8 * operator.keyWords + 17 * width + 8 * watched + 28);
  return (
    (operator.memory ?? 0) +
    kept * perKept +
    product * Table.bytesPerEntry(operator.keyWords, width) +
    spawnMemory(contributions, shardCount(settings), operator.keyWords, width)
  );
}

/** About the peak bytes of choosing `size` trial states and storing their product with the operator. */
export function trialMemory(operator: SparseColumns, size: number, width: number, threads: number): number {
  const states = Math.min(size, operator.dimension);
  const subspace = states * (6 * Math.min(states, operator.typicalColumnLength / 4) + 200 * (width + 3));
  return threads * subspace + reachOf(operator, states) * Table.bytesPerEntry(operator.keyWords, width + 1);
}
