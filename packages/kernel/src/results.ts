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
  readonly results: Results;
  readonly warnings: readonly string[];
  /** The SHA-256 of each input file, by its path as the experiment gives it. */
  readonly inputs: Readonly<Record<string, string>>;
  /** What the run cost. Unlike `results`, this differs between runs with one seed. */
  readonly usage: {
    readonly threads: number;
    readonly wallSeconds: number;
    readonly cpuSeconds: number;
    /** The part of `cpuSeconds` spent before the first step. */
    readonly setupCpuSeconds: number;
    readonly peakMemoryBytes: number;
  };
}
