/** A number, a label, or nested lists of them. `null` marks what could not be computed. */
export type Value = number | string | null | readonly Value[];

export interface Quantity {
  readonly value: Value;
  /** One standard error, in the shape of `value`. */
  readonly error?: Value;
  readonly unit?: string;
  /** What a reader must know to use the number, such as what its error bar leaves out. */
  readonly note?: string;
  /** The summary lists it after the main answers, or leaves it out if it is long. */
  readonly detail?: boolean;
  /** Lists that name the same table are shown side by side, with their last items in one row. */
  readonly table?: string;
}

/** Named values, in the order in which to show them. */
export type Results = Record<string, Quantity>;

/** What `--json` prints and `result.json` stores. */
export interface ResultDocument {
  readonly format: 1;
  readonly version: string;
  readonly method: string;
  readonly seed: number;
  /** False if the time limit ended the run. `results` are then those so far, which may be none. */
  readonly finished: boolean;
  readonly results: Results;
  readonly warnings: readonly string[];
  /** The SHA-256 of each input file, by its path as the experiment gives it. */
  readonly inputs: Readonly<Record<string, string>>;
  /** What the run cost. Unlike `results`, this differs between runs with one seed. */
  readonly usage: {
    /** In all processes. */
    readonly threads: number;
    readonly wallSeconds: number;
    readonly cpuSeconds: number;
    /** The part of `cpuSeconds` spent before the first step. */
    readonly setupCpuSeconds: number;
    /** Of the largest process. */
    readonly peakMemoryBytes: number;
    readonly checkpoints?: { readonly count: number; readonly seconds: number; readonly lastBytes: number };
    /** Rank 0's collective calls, the bytes that it sent to others, and its time in them, waiting included. */
    readonly mpi?: { readonly ranks: number; readonly calls: number; readonly bytes: number; readonly seconds: number };
  };
}
