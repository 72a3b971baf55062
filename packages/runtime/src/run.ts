import { randomInt } from 'node:crypto';
import { InputError, type Plugin, type ResultDocument, RunError, serialCommunicator } from '@ergode/kernel';
import { loadSource } from './experiment/source';
import type { Emit, Job, Outcome, RunEvent } from './job';
import { defaultThreads, machineMemory, peakMemory, requireMemory } from './machine';
import { Rank, type Validation } from './rank';
import { RunFolder } from './run-folder';
import { superviseThreads, type WorkerSource } from './threads/supervisor';
import { VERSION } from './version';

export interface ValidateOptions {
  /** Given as a function, they are loaded only if this thread needs them. */
  readonly plugins: readonly Plugin[] | (() => Promise<readonly Plugin[]>);
  /** Overrides such as `method.iterations=500`. */
  readonly set?: readonly string[];
  /** The bytes that the run may use. The default is the machine's memory. */
  readonly memory?: number;
}

export interface RunOptions extends ValidateOptions {
  /** It must serve the same plugins. Without it, the run uses this thread alone. */
  readonly worker?: WorkerSource;
  /** The default is every core. */
  readonly threads?: number;
  /** The run folder. */
  readonly out?: string;
  /** Without `out`, a new run folder is made in this one. Without either, none is written. */
  readonly outParent?: string;
  /** Counts `usage` from the start of the process, and not from this call. */
  readonly countStartUp?: boolean;
  /** Ends the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
}

/** A run that has its result, but could not write all of its files. */
export class UnsavedResult extends RunError {
  constructor(
    message: string,
    readonly document: ResultDocument,
  ) {
    super(message);
  }
}

function makeJob(experiment: string | object, { set, memory = machineMemory() }: ValidateOptions): Job {
  return { source: loadSource(experiment, set), drawnSeed: randomInt(2 ** 31), memory };
}

async function rankInThisThread(job: Job, { plugins }: ValidateOptions, emit: Emit): Promise<Rank> {
  return new Rank(job, typeof plugins === 'function' ? await plugins() : plugins, emit);
}

async function execute(job: Job, options: RunOptions, emit: Emit): Promise<Outcome> {
  const { worker, signal, threads = defaultThreads(job.memory) } = options;
  if (!Number.isInteger(threads) || threads < 1) throw new InputError('The number of threads must be 1 or more.');
  signal?.throwIfAborted();
  if (worker === undefined || threads === 1) {
    const rank = await rankInThisThread(job, options, emit);
    return (await rank.run(serialCommunicator, signal)) as Outcome;
  }
  requireMemory(0, threads, job.memory);
  return superviseThreads(job, { worker, threads, emit, signal });
}

/** Checks an experiment and builds its components, without starting the method. */
export async function validateExperiment(experiment: string | object, options: ValidateOptions): Promise<Validation> {
  const rank = await rankInThisThread(makeJob(experiment, options), options, () => undefined);
  return rank.validate();
}

/** Runs an experiment, given as a file's path or as an object. Bad input rejects with an `InputError`. */
export async function runExperiment(experiment: string | object, options: RunOptions): Promise<ResultDocument> {
  const { out, outParent, countStartUp, onEvent } = options;
  const startTime = countStartUp ? 0 : performance.now();
  const startCpu = countStartUp ? { user: 0, system: 0 } : process.cpuUsage();
  const cpuSeconds = ({ user, system }: NodeJS.CpuUsage): number =>
    (user + system - startCpu.user - startCpu.system) / 1e6;

  const job = makeJob(experiment, options);
  let folder: RunFolder | undefined;
  if (out !== undefined) folder = RunFolder.at(out);
  else if (outParent !== undefined) folder = RunFolder.under(outParent, job.source.name);

  let setupCpuSeconds = 0;
  const emit: Emit = (event) => {
    if (event.type === 'trace') return folder?.appendTrace(event.text);
    if (event.type !== 'ready') return onEvent?.(event);
    setupCpuSeconds = cpuSeconds(event.cpu);
    folder?.open(event.resolved ?? '');
    onEvent?.({ type: 'started', seed: event.seed, folder: folder?.path });
  };

  let outcome: Outcome;
  try {
    outcome = await execute({ ...job, folder: folder?.realPath }, options, emit);
  } catch (error) {
    if (error instanceof InputError) folder?.discardIfUnused();
    throw error;
  } finally {
    folder?.close();
  }

  const { threads, failedWrites, ...answer } = outcome;
  const usage = {
    threads,
    wallSeconds: (performance.now() - startTime) / 1000,
    cpuSeconds: cpuSeconds(process.cpuUsage()),
    setupCpuSeconds,
    peakMemoryBytes: peakMemory(),
  };
  const document: ResultDocument = { format: 1, version: VERSION, ...answer, usage };
  folder?.writeResult(document);
  const failures = [...failedWrites, ...(folder?.failedWrites ?? [])];
  if (failures.length > 0) throw new UnsavedResult(failures.join('\n'), document);
  return document;
}
