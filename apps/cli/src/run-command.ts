import type { Worker } from 'node:worker_threads';
import type { ResultDocument, SweepDocument } from '@ergode/kernel';
import { formatBytes, messagesOfPoints, renderSummary, renderSweep } from '@ergode/report';
import {
  documentJson,
  launchedRanks,
  type MachineOptions,
  pageIn,
  resumeAny,
  runAny,
  type RunEvent,
  StoppedElsewhere,
  StoppedSweep,
  UnsavedResult,
  validateAny,
} from '@ergode/runtime';
import { openDisplay, warningText } from './display';
import { reportFailure } from './failure';
import { underMpi } from './mpi';
import { builtInPlugins as plugins } from './plugins';
import { StopSignals } from './signals';
import { withReport } from './with-report';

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

/** Follows a sweep's table with what went wrong in its points. */
function reportPoints(document: SweepDocument): void {
  const { stderr } = process;
  const warnings = messagesOfPoints(document, (point) => point.warnings);
  const failures = messagesOfPoints(document, ({ failure }) => (failure === undefined ? [] : [failure]));
  if (stderr.isTTY && warnings.length + failures.length > 0) stderr.write('\n');
  for (const warning of warnings) stderr.write(warningText(warning, stderr));
  for (const failure of failures) stderr.write(`error: ${failure}\n`);
  if (failures.length > 0) process.exitCode = 1;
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
  const print = (document: ResultDocument | SweepDocument): void => {
    const page = folder && pageIn(folder);
    if (json) process.stdout.write(documentJson(document));
    else
      process.stdout.write(
        'points' in document ? renderSweep(document, folder, page) : renderSummary(document, folder, page),
      );
    if ('points' in document) reportPoints(document);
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
    const start = command === 'run' ? runAny : resumeAny;
    const document = await withReport(options, (watched) => start(path, watched)).finally(() => display.close());
    print(document);
    if (!document.finished) sayStopped();
  } catch (error) {
    if (error instanceof UnsavedResult || error instanceof StoppedSweep) print(error.document);
    const stopped = error instanceof StoppedElsewhere || error instanceof StoppedSweep;
    if (!stopped && !(signals.signal.aborted && error === signals.signal.reason)) throw error;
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
  const validation = await validateAny(file, { plugins, set });
  const { method, memoryBytes, availableBytes, warnings } = validation;
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  const memory = `about ${formatBytes(memoryBytes)} of memory on one thread, of the ${formatBytes(availableBytes)} here`;
  if (!('points' in validation)) {
    process.stdout.write(`${file} is valid. Its method, ${method}, needs ${memory}.\n`);
    return;
  }
  const { points, refusals } = validation;
  for (const { point, values, error } of refusals)
    process.exitCode = reportFailure(error, `point ${point} ${values}: `);
  const verdict =
    refusals.length > 0 ? `has faults in ${refusals.length} of its ${points}` : `is valid in all ${points} of its`;
  process.stdout.write(`${file} ${verdict} points. The largest, of ${method}, needs ${memory}.\n`);
}
