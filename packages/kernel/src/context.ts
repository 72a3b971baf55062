import type { Communicator } from './contracts/communicator';
import type { Random } from './contracts/random';
import type { Service } from './services';

/** What the runtime gives to each component that it builds. */
export interface Context {
  readonly communicator: Communicator;
  /** For the record only: random numbers come from `random`. */
  readonly seed: number;
  /** The stream of this run's seed and a path such as `shard/17`. The same path restarts the same stream. */
  random(path: string): Random;
  /**
   * Adds a warning to the result. Only rank 0's are kept, and repeats are dropped.
   * A warning from `result` holds off a stopping rule, unless it is `lasting`: one that more steps would not cure.
   */
  warn(message: string, options?: { readonly lasting?: boolean }): void;
  /** Names the stage of a long set-up, for the progress display. */
  status(message: string): void;
  service<T>(service: Service<T>): T;
}
