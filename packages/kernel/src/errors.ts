import { brand } from './brand';

/** Where a refused input is, and what to try. */
export interface InputLocation {
  /** The file at fault. Without it, the runtime names the experiment file. */
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** An option of the component that throws, such as `compressor.keep`. The runtime finds its line. */
  readonly option?: string;
  /** If that option is a text of several lines, the one at fault, counted from 1. */
  readonly textLine?: number;
  readonly hint?: string;
}

/** Input that is refused before the long work starts. The command exits with status 2. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    message: string,
    readonly location: InputLocation = {},
  ) {
    super(message);
  }
}

/** A run that started and has no answer, such as one that does not converge. The command exits with status 1. */
export class RunError extends Error {
  override readonly name = 'RunError';
}

brand(InputError, 'InputError');
brand(RunError, 'RunError');
