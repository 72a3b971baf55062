// `ergode`: runs experiments from code. Every name here is public.
import { Worker } from 'node:worker_threads';
import type { ResultDocument, SweepDocument } from '@ergode/kernel';
import {
  resumeAny,
  runAny,
  type RunEvent,
  type RunOptions as RuntimeOptions,
  type SweepValidation,
  validateAny,
  type Validation,
} from '@ergode/runtime';
import type { Experiment, Sweep } from '../generated/experiment';
import { type PluginInMemory, withBuiltIns } from './in-memory';
import { withReport } from '../with-report';

export { InputError, RunError } from '@ergode/kernel';
export type { Quantity, ResultDocument, Results, SweepDocument, Value } from '@ergode/kernel';
export { type ProgressEvent, type RunEvent, UnsavedResult, type Validation } from '@ergode/runtime';

export type { Experiment, Sweep };

/** The compiler cannot know a plugin's components, so an experiment with plugins takes any in its slots. */
export type AnyComponent = string | { readonly use: string; readonly [option: string]: unknown };

export type ExperimentWithPlugins = Experiment<AnyComponent> & { readonly plugins: readonly string[] };

/** A sweep may supply any part of the method. */
export interface SweptExperiment extends Omit<Experiment, 'method'> {
  readonly method?: AnyComponent;
  readonly sweep: Sweep;
}

export interface ValidateOptions {
  /** Overrides as for `--set`, such as `method.iterations=500`. */
  readonly set?: readonly string[];
  /** Plugins in memory. They cannot cross to a worker, so the run uses the calling thread alone. */
  readonly plugins?: readonly PluginInMemory[];
}

export interface RunOptions extends ValidateOptions {
  /** The default is every core. With 1, the run uses the calling thread, and lets its event loop turn between steps. */
  readonly threads?: number;
  /** A new run folder. Without one, nothing is stored. */
  readonly out?: string;
  /** Seconds between checkpoints. The default is 60. */
  readonly checkpointEvery?: number;
  /** Ends the run, which then rejects with the signal's reason. A run with a folder first writes a checkpoint. */
  readonly signal?: AbortSignal;
  /** Gets progress, stages, warnings and checkpoints as they happen. */
  readonly onEvent?: (event: RunEvent) => void;
}

function startWorker(): Worker {
  // The build puts the script beside this one. The caller's own flags, such as --eval, may not suit a worker.
  return new Worker(new URL('./worker.js', import.meta.url), { execArgv: [] });
}

function runtimeOptions({
  plugins = [],
  checkpointEvery,
  set,
  threads,
  out,
  signal,
  onEvent,
}: RunOptions): RuntimeOptions {
  const worker = plugins.length > 0 ? undefined : startWorker;
  return {
    plugins: withBuiltIns(plugins),
    worker,
    checkpointSeconds: checkpointEvery,
    set,
    threads,
    out,
    signal,
    onEvent,
  };
}

/** Gives the document that `ergode run --json` prints. Bad input rejects with an `InputError`. */
export function run(experiment: SweptExperiment, options?: RunOptions): Promise<SweepDocument>;
export function run(
  experiment: Experiment<AnyComponent>,
  options: RunOptions & Required<Pick<RunOptions, 'plugins'>>,
): Promise<ResultDocument>;
export function run(experiment: ExperimentWithPlugins, options?: RunOptions): Promise<ResultDocument>;
/** For a file that holds a sweep, write `run<SweepDocument>(path)`. */
export function run<Document extends ResultDocument | SweepDocument = ResultDocument>(
  experiment: string | Experiment,
  options?: RunOptions,
): Promise<Document>;
export async function run(
  experiment: string | object,
  options: RunOptions = {},
): Promise<ResultDocument | SweepDocument> {
  return withReport(runtimeOptions(options), (watched) => runAny(experiment, watched));
}

/** Continues the run in a folder. For a sweep, write `resume<SweepDocument>(folder)`. */
export async function resume<Document extends ResultDocument | SweepDocument = ResultDocument>(
  folder: string,
  options: RunOptions = {},
): Promise<Document> {
  return withReport(runtimeOptions(options), (watched) => resumeAny(folder, watched)) as Promise<Document>;
}

/** Checks an experiment and estimates its memory, without running it. */
export async function validate(
  experiment: string | object,
  options: ValidateOptions = {},
): Promise<Validation | SweepValidation> {
  return validateAny(experiment, runtimeOptions(options));
}
