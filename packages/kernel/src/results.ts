import type { PlotHint } from './contracts/plots';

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

/** A work to cite, and the components that follow it. */
export interface Citation {
  readonly reference: string;
  readonly components: readonly string[];
}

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
  /** The method's hints for the report, with every typed array as a list. */
  readonly plots?: readonly PlotHint[];
  readonly citations?: readonly Citation[];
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

/** One point of a sweep. It is `stopped` if it was cut short, and `pending` if it has yet to end or to begin. */
export interface PointResult extends Pick<ResultDocument, 'results' | 'warnings'> {
  /** Its number, which names its folder. It stays the same when the sweep grows. */
  readonly point: number;
  /** The swept values, by path. */
  readonly values: Readonly<Record<string, unknown>>;
  /** Absent if the point's options are refused. */
  readonly method?: string;
  readonly seed?: number;
  readonly status: 'finished' | 'failed' | 'stopped' | 'pending';
  readonly failure?: string;
}

/** What `--json` prints for a sweep. */
export interface SweepDocument extends Pick<ResultDocument, 'format' | 'version' | 'inputs' | 'citations'> {
  /** Whether every point has finished or failed. */
  readonly finished: boolean;
  /** The swept paths. */
  readonly sweep: readonly string[];
  readonly points: readonly PointResult[];
  /** What this command cost. `pointsRun` leaves out those that it skipped. */
  readonly usage: Pick<ResultDocument['usage'], 'threads' | 'wallSeconds' | 'cpuSeconds' | 'peakMemoryBytes'> & {
    readonly ranks: number;
    readonly pointsRun: number;
  };
}

/** One number or label of a result, named as in `energy[0][2]`. */
export interface ResultElement {
  readonly name: string;
  readonly value: number | string | null;
  readonly error?: number | string | null;
}

export function elementsOf(name: string, { value, error }: Pick<Quantity, 'value' | 'error'>): ResultElement[] {
  const isList = (each?: Value): each is readonly Value[] => Array.isArray(each);
  if (!isList(value)) return [{ name, value, error: isList(error) ? undefined : error }];
  return value.flatMap((item, index) =>
    elementsOf(`${name}[${index}]`, { value: item, error: isList(error) ? error[index] : error }),
  );
}
