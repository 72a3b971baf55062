import type { InputError } from '@ergode/kernel';
import type { Comment } from '../csv/records';

export interface NumberColumn {
  readonly name: string;
  readonly type: 'number';
  /** NaN where a value is missing. `Inf` is infinite, and `TRUE` and `FALSE` are 1 and 0. */
  readonly values: Float64Array;
}

export interface TextColumn {
  readonly name: string;
  readonly type: 'text';
  /** null where a value is missing. */
  readonly values: readonly (string | null)[];
}

/** Numbers with a typo or an ambiguous mark, or a name that two columns have. Whoever needs it throws `error`. */
export interface FaultyColumn {
  readonly name: string;
  readonly type: 'faulty';
  readonly error: InputError;
}

export type Column = NumberColumn | TextColumn | FaultyColumn;

export interface Table {
  /** The path to show in messages. */
  readonly path: string;
  /** Those with a name, in the file's order. */
  readonly columns: readonly Column[];
  readonly rows: number;
  /** The line of each row, from 1. */
  readonly lines: readonly number[];
  /** The lines that start with #. */
  readonly comments: readonly Comment[];
}
