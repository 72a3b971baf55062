import { type Communicator, type DenseBasis, InputError, type SparseColumns } from '@ergode/kernel';
import type { DavidsonGoal } from '@ergode/numerics';
import { listedBasis, trialMemory } from '@ergode/projector';
import { Table } from '@ergode/sparse-vector';
import type { DavidsonOptions } from './options';

/** A basis with more entries than this is cut back towards three vectors for each root. */
const ROOMY_ENTRIES = 2 ** 25;
/** Rows that come from listed columns are kept, if they have no more entries than this. */
const MOST_STORED_ENTRIES = 2 ** 26;
/** Beside the basis and its images: the diagonals of H and S², and the two sides of a product. */
const WORK_VECTORS = 4;
/** States are numbered in 31 bits. */
const MOST_STATES = 2 ** 31 - 1;

/** Depends on the problem alone, so that results do not depend on the machine. */
export function goalFor({ dimension }: SparseColumns, options: DavidsonOptions): DavidsonGoal {
  const { states: count, tolerance, maxIterations } = options;
  const spare = Math.min(dimension - count, 1 + Math.floor(count / 4));
  const roots = count + spare;
  const maxBasis = Math.max(3 * roots, Math.min(4 * roots + 8, Math.floor(ROOMY_ENTRIES / dimension)));
  return { count, spare, tolerance, maxIterations, maxBasis };
}

/** The states of the selected CI that gives the start vectors. It costs about as much as one product. */
export function startSize({ dimension }: SparseColumns, { count, spare }: DavidsonGoal): number {
  return Math.max(100 * (count + spare), Math.min(10000, Math.floor(dimension / 2000)));
}

function storedEntries({ dimension, maxColumnLength, spin }: SparseColumns, penalised: boolean): number {
  const entries = dimension * (maxColumnLength + (penalised && spin ? spin.squared().maxColumnLength : 0));
  return entries <= MOST_STORED_ENTRIES ? entries : 0;
}

/** The operator's own dense form, or else one from its columns. Every rank calls it together. */
export function openBasis(operator: SparseColumns, communicator: Communicator, penalised: boolean): DenseBasis {
  if (operator.dense) return operator.dense.basis();
  const { indexed, dimension } = operator;
  const keys = indexed ? undefined : communicator.share(() => operator.extremeStates('lowest', dimension));
  return listedBasis(operator, keys, storedEntries(operator, penalised) > 0);
}

/** About the peak bytes. Refuses vectors that alone take more than is `available`. */
export function memoryFor(
  operator: SparseColumns,
  goal: DavidsonGoal,
  penalised: boolean,
  threads: number,
  available: number,
): number {
  const { dimension, keyWords, indexed, dense } = operator;
  const vectors = 2 * Math.min(dimension, goal.maxBasis) + 1 + WORK_VECTORS;
  const bytes = 8 * vectors * dimension;
  if (bytes > available || dimension > MOST_STATES) {
    const gigabytes = (amount: number): string => `${Number((amount / 1e9).toPrecision(3))} GB`;
    const states = dimension < 1e12 ? dimension.toLocaleString('en-US') : dimension.toExponential(2);
    const limit = bytes > available ? `this machine allows ${gigabytes(available)}` : 'no vector may be so long';
    throw new InputError(
      `${vectors} vectors of ${states} states need about ${gigabytes(bytes)} of memory, but ${limit}.`,
      {
        option: 'operator',
        hint: 'Ask for fewer states or a smaller sector, or use "selected-ci", "fri" or "subspace-iteration".',
      },
    );
  }
  const numbering = indexed ? 0 : threads * dimension * (4 * keyWords + Table.bytesPerEntry(keyWords, 1));
  const product = dense?.memory(threads) ?? numbering + 12 * storedEntries(operator, penalised);
  const start = trialMemory(operator, startSize(operator, goal), goal.count + goal.spare + 3, threads);
  return (operator.memory ?? 0) + bytes + product + start;
}
