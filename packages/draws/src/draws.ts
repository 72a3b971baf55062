import type { Variable } from '@ergode/kernel';

/** Chains of one length, dealt to the ranks as `new Shards(communicator, chains)` deals them. */
export interface Draws {
  readonly variables: readonly Variable[];
  readonly chains: number;
  /** The draws in each chain. */
  readonly length: number;
  /** This rank's chains by number, with a row of `totalSize(variables)` values for each draw. More rows may follow. */
  readonly own: Readonly<Record<number, Float64Array>>;
}

/** What Stan records of each move, in its order. */
export const MOVE_COLUMNS = [
  'lp__',
  'accept_stat__',
  'stepsize__',
  'treedepth__',
  'n_leapfrog__',
  'divergent__',
  'energy__',
] as const;
