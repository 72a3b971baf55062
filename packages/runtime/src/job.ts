import type { Progress, ResultDocument, RunningEstimate } from '@ergode/kernel';
import type { ExperimentSource } from './experiment/source';

/** All that a rank needs to know about a run. It is plain data, so it can cross to a thread. */
export interface Job {
  readonly source: ExperimentSource;
  /** The seed to use if the experiment has none. */
  readonly drawnSeed: number;
  /** The bytes that the run may use. */
  readonly memory: number;
  /** The real path of the run folder. Without one, no trace is kept. */
  readonly folder?: string;
}

export interface ProgressEvent extends Progress {
  readonly type: 'progress';
  /** Since the first step began. */
  readonly seconds: number;
  readonly estimate?: RunningEstimate;
}

/** What a run tells whoever watches it. */
export type RunEvent =
  | { readonly type: 'status'; readonly message: string }
  | { readonly type: 'warning'; readonly message: string }
  | { readonly type: 'started'; readonly seed: number; readonly folder?: string }
  | ProgressEvent;

/** What rank 0 tells its supervisor. `ready` comes between `init` and the first step. */
export type RankEvent =
  | Exclude<RunEvent, { type: 'started' }>
  | { readonly type: 'ready'; readonly seed: number; readonly resolved?: string; readonly cpu: NodeJS.CpuUsage }
  | { readonly type: 'trace'; readonly text: string };

export type Emit = (event: RankEvent) => void;

/** What rank 0 ends with. */
export interface Outcome extends Pick<ResultDocument, 'method' | 'seed' | 'results' | 'warnings' | 'inputs'> {
  readonly threads: number;
  readonly failedWrites: readonly string[];
}
