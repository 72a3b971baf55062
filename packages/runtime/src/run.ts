import { randomInt } from 'node:crypto';
import { InputError, type ResultDocument, RunError, type SweepDocument } from '@ergode/kernel';
import { execute, type MachineOptions, type PluginOptions, type ThreadOptions } from './execute';
import { type ExperimentSource, loadSource } from './experiment/source';
import { readRecord } from './folder/record';
import { RunFolder } from './folder/run-folder';
import type { Emit, Order, RunEvent } from './job';
import { machineMemory } from './machine';
import { Rank, type Validation } from './rank';
import { VERSION } from './version';

export interface ValidateOptions extends PluginOptions {
  /** Overrides such as `method.iterations=500`. */
  readonly set?: readonly string[];
}

export interface ResumeOptions extends ValidateOptions, MachineOptions {
  /** The run folder. A resumed run is copied there, and goes on in the copy. */
  readonly out?: string;
  /** The default is 60. With 0, every step is checkpointed. */
  readonly checkpointSeconds?: number;
  /** Counts `usage` and the time limit from the start of the process, and not from this call. */
  readonly countStartUp?: boolean;
  readonly onEvent?: (event: RunEvent) => void;
}

export interface RunOptions extends ResumeOptions {
  /** Without `out`, a new run folder is made in this one. Without either, none is written. */
  readonly outParent?: string;
}

/** A run that has its result, but could not write all of its files. */
export class UnsavedResult<Document extends ResultDocument | SweepDocument = ResultDocument> extends RunError {
  constructor(
    message: string,
    readonly document: Document,
  ) {
    super(message);
  }
}

/** A run that stopped because a signal reached another of its processes. */
export class StoppedElsewhere extends RunError {}

export function orderOf(source: ExperimentSource, { checkpointSeconds = 60, countStartUp }: ResumeOptions): Order {
  if (!(checkpointSeconds >= 0)) throw new InputError('The time between checkpoints must be 0 or more seconds.');
  const startedAt = countStartUp ? performance.timeOrigin : Date.now();
  return { source, drawnSeed: randomInt(2 ** 31), checkpointSeconds, startedAt };
}

/** Checks an experiment and builds its components, without starting the method. */
export async function validateExperiment(experiment: string | object, options: ValidateOptions): Promise<Validation> {
  return validateSource(loadSource(experiment, options.set), options);
}

export async function validateSource(source: ExperimentSource, options: ValidateOptions): Promise<Validation> {
  const { memory = machineMemory() } = options;
  const job = { ...orderOf(source, options), memory, stopRequest: new Int32Array(1) };
  return (await Rank.open(job, options.plugins, () => undefined)).validate();
}

/** A point of a sweep gives the whole order, since its seed and its time limit are the sweep's. */
export async function runIn(
  folder: RunFolder | undefined,
  given: Partial<Order> & Pick<Order, 'source'>,
  options: ResumeOptions & ThreadOptions,
): Promise<ResultDocument> {
  const { countStartUp, onEvent, signal } = options;
  const own = orderOf(given.source, options);
  const order = { ...own, ...given, folder: folder?.realPath };
  const before = countStartUp ? { user: 0, system: 0 } : process.cpuUsage();
  const secondsOf = ({ user, system }: NodeJS.CpuUsage): number => (user + system) / 1e6;
  let setupCpuSeconds = 0;
  const emit: Emit = (event) => {
    if (event.type !== 'ready') return onEvent?.(event);
    setupCpuSeconds = secondsOf(event.cpu) - secondsOf(before);
    onEvent?.({ type: 'started', seed: event.seed, folder: folder?.path });
  };

  const { outcome, cpuSeconds, ...cost } = await execute(order, options, emit);
  const { method, seed, ending, threads, checkpoints, failedWrites, ...answer } = outcome;
  if (ending === 'request') throw signal?.aborted ? signal.reason : new StoppedElsewhere('Another rank got a signal.');
  const wallSeconds = (Date.now() - own.startedAt) / 1000;
  const usage = {
    threads,
    wallSeconds,
    cpuSeconds: cpuSeconds - secondsOf(before),
    setupCpuSeconds,
    ...cost,
    checkpoints,
  };
  const finished = ending !== 'time';
  const document: ResultDocument = { format: 1, version: VERSION, method, seed, finished, ...answer, usage };

  const failures = [...failedWrites];
  try {
    if (finished) folder?.writeResult(document);
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    failures.push(error.message);
  }
  if (failures.length > 0) throw new UnsavedResult(failures.join('\n'), document);
  return document;
}

/** Runs an experiment, given as a file's path or as an object. Bad input rejects with an `InputError`. */
export async function runExperiment(experiment: string | object, options: RunOptions): Promise<ResultDocument> {
  return runSource(loadSource(experiment, options.set), options);
}

export async function newFolder(
  { name }: ExperimentSource,
  { out, outParent }: RunOptions,
): Promise<RunFolder | undefined> {
  if (out !== undefined) return RunFolder.at(out);
  return outParent === undefined ? undefined : RunFolder.under(outParent, name);
}

export async function runSource(source: ExperimentSource, options: RunOptions): Promise<ResultDocument> {
  const folder = await newFolder(source, options);
  try {
    return await runIn(folder, { source }, options);
  } catch (error) {
    if (error instanceof InputError || !folder?.holdsRun) folder?.discardIfUnused();
    throw error;
  } finally {
    folder?.close();
  }
}

/** Continues the run in a folder from its newest good checkpoint, to the bits of a run that was never stopped. */
export async function resumeRun(path: string, options: ResumeOptions): Promise<ResultDocument> {
  const { out } = options;
  const folder = await (out === undefined ? RunFolder.reopen(path) : RunFolder.copyOf(path, out));
  try {
    return await runIn(folder, readRecord(path, options.set), options);
  } catch (error) {
    if (out !== undefined && error instanceof InputError) folder.discardIfUnused();
    throw error;
  } finally {
    folder.close();
  }
}
