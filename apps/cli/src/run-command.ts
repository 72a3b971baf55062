import type { Worker } from 'node:worker_threads';
import type { Plugin, ResultDocument } from '@ergode/kernel';
import { formatBytes, renderSummary } from '@ergode/report';
import {
  launchedRanks,
  type MachineOptions,
  resultJson,
  resumeRun,
  type RunEvent,
  runExperiment,
  StoppedElsewhere,
  UnsavedResult,
  validateExperiment,
} from '@ergode/runtime';
import { openDisplay, warningText } from './display';
import { underMpi } from './mpi';
import { StopSignals } from './signals';

export interface RunFlags {
  readonly json?: boolean;
  readonly set?: string[];
  readonly threads?: number;
  readonly out?: string;
  readonly quiet?: boolean;
  readonly checkpointEvery?: number;
  readonly timeLimit?: string;
  readonly mpi?: boolean;
}

async function plugins(): Promise<readonly Plugin[]> {
  return (await import('./plugins')).builtInPlugins;
}

/** Runs or resumes an experiment, and shows it. Under MPI, only rank 0 does this. */
async function lead(command: 'run' | 'resume', path: string, flags: RunFlags, machine: MachineOptions): Promise<void> {
  const { json, out, quiet, timeLimit, checkpointEvery: checkpointSeconds } = flags;
  const display = await openDisplay(process.stderr, quiet ?? false);
  const signals = new StopSignals();
  let folder: string | undefined;
  let stepsDone = false;
  /** Warnings about the results wait for them, so that a long table does not push them off the screen. */
  const held: string[] = [];

  const onEvent = (event: RunEvent): void => {
    if (event.type === 'started') {
      folder = event.folder;
      // A handler could not run during a long set-up on this thread. Until now there was nothing to save.
      signals.listen();
    }
    if (event.type === 'progress') stepsDone = event.done;
    if (event.type === 'warning' && stepsDone && !json) held.push(event.message);
    else display.show(event);
  };
  const print = (document: ResultDocument): void => {
    process.stdout.write(json ? resultJson(document) : renderSummary(document, folder));
  };
  const sayStopped = (): void => {
    const next = folder ? `Continue with \`ergode resume ${folder}\`.` : 'Without a run folder, it cannot be resumed.';
    process.stderr.write(`Stopped before the end. ${next}\n`);
  };

  const set = [...(flags.set ?? []), ...(timeLimit === undefined ? [] : [`stop.time=${timeLimit}`])];
  const outParent = json ? undefined : 'runs';
  const options = {
    ...machine,
    set,
    out,
    outParent,
    checkpointSeconds,
    onEvent,
    signal: signals.signal,
    countStartUp: true,
  };
  try {
    const start = command === 'run' ? runExperiment : resumeRun;
    const document = await start(path, options).finally(() => display.close());
    print(document);
    if (!document.finished) sayStopped();
  } catch (error) {
    if (error instanceof UnsavedResult) print(error.document);
    if (!(error instanceof StoppedElsewhere) && !(signals.signal.aborted && error === signals.signal.reason))
      throw error;
    sayStopped();
    process.exitCode = signals.status;
  } finally {
    for (const warning of held)
      process.stderr.write(`${process.stderr.isTTY ? '\n' : ''}${warningText(warning, process.stderr)}`);
  }
}

export async function runCommand(
  command: 'run' | 'resume',
  path: string,
  flags: RunFlags,
  worker: () => Worker,
): Promise<void> {
  const machine = { plugins, worker, threads: flags.threads };
  if (flags.mpi) return underMpi(machine, (cluster) => lead(command, path, flags, { ...machine, cluster }));
  if ((launchedRanks() ?? 1) > 1) {
    process.stderr.write(`warning: Without --mpi, each of the ${launchedRanks()} processes makes a run of its own.\n`);
  }
  return lead(command, path, flags, machine);
}

export async function validateCommand(file: string, { set }: Pick<RunFlags, 'set'>): Promise<void> {
  const { method, memoryBytes, availableBytes, warnings } = await validateExperiment(file, { plugins, set });
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  const memory = `about ${formatBytes(memoryBytes)} of memory on one thread, of the ${formatBytes(availableBytes)} here`;
  process.stdout.write(`${file} is valid. Its method, ${method}, needs ${memory}.\n`);
}
