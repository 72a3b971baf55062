import type { Progress, ResultDocument, RunningEstimate } from '@ergode/kernel';
import type { ExperimentSource } from './experiment/source';
import type { RunRecord } from './folder/record';

/** What is the same for every rank of a run. It is plain data, so it can cross to a thread or a process. */
export interface Order {
  readonly source: ExperimentSource;
  /** The seed to use if the experiment has none. */
  readonly drawnSeed: number;
  /** The real path of the run folder. Without one, there is no trace and no checkpoint. */
  readonly folder?: string;
  /** Given if the run is resumed. */
  readonly record?: RunRecord;
  readonly checkpointSeconds: number;
  /** From when the time limit counts, as `Date.now()` on rank 0's machine. */
  readonly startedAt: number;
}

/** All that a rank needs to know about a run. */
export interface Job extends Order {
  /** The bytes that this process may use. */
  readonly memory: number;
  /** One shared word. Setting it asks the run to checkpoint and stop. */
  readonly stopRequest: Int32Array;
  readonly mpi?: {
    readonly rank: number;
    readonly size: number;
    readonly library: string;
    /** Shared counts of calls, bytes and seconds. */
    readonly traffic: Float64Array;
  };
}

export interface ProgressEvent extends Progress {
  readonly type: 'progress';
  /** Since this command's first step began, which was after step `firstStep`. */
  readonly seconds: number;
  readonly firstStep: number;
  readonly estimate?: RunningEstimate;
}

/** A sweep's progress. `ended` counts the points that have finished or failed, `skipped` of them before this command. */
export interface PointsEvent {
  readonly type: 'points';
  readonly total: number;
  readonly ended: number;
  readonly skipped: number;
  readonly failed: number;
  readonly seconds: number;
}

/** What a run tells whoever watches it. `started` comes just before the first step. */
export type RunEvent =
  | { readonly type: 'status'; readonly message: string }
  | { readonly type: 'warning'; readonly message: string }
  | { readonly type: 'started'; readonly seed: number; readonly folder?: string }
  | { readonly type: 'checkpoint'; readonly step: number }
  | ProgressEvent
  | PointsEvent;

/** What rank 0 tells its supervisor. */
export type RankEvent =
  | Exclude<RunEvent, { type: 'started' | 'points' }>
  | { readonly type: 'ready'; readonly seed: number; readonly cpu: NodeJS.CpuUsage };

export type Emit = (event: RankEvent) => void;

/** Why the steps ended: the method was done, a target was met, time ran out, or a stop was asked for. */
export type Ending = 'done' | 'target' | 'time' | 'request';

/** What rank 0 ends with. */
export interface Outcome extends Pick<
  ResultDocument,
  'method' | 'seed' | 'results' | 'warnings' | 'inputs' | 'plots' | 'citations'
> {
  readonly ending: Ending;
  readonly threads: number;
  readonly checkpoints: ResultDocument['usage']['checkpoints'];
  readonly failedWrites: readonly string[];
}
