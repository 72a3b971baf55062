import { constants } from 'node:os';
import type { Worker } from 'node:worker_threads';
import type { Plugin, ResultDocument } from '@ergode/kernel';
import { formatBytes, renderSummary } from '@ergode/report';
import { resultJson, type RunEvent, runExperiment, UnsavedResult, validateExperiment } from '@ergode/runtime';
import { openDisplay, warningText } from './display';

export interface RunFlags {
  readonly json?: boolean;
  readonly set?: string[];
  readonly threads?: number;
  readonly out?: string;
  readonly quiet?: boolean;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

async function plugins(): Promise<readonly Plugin[]> {
  return (await import('./plugins')).builtInPlugins;
}

export async function runCommand(file: string, flags: RunFlags, worker: () => Worker): Promise<void> {
  const { json, set, threads, out, quiet } = flags;
  const display = await openDisplay(process.stderr, quiet ?? false);
  const stop = new AbortController();
  const onSignal = (signal: NodeJS.Signals): void => stop.abort(signal);
  let folder: string | undefined;
  let stepsDone = false;
  /** Warnings about the results wait for them, so that a long table does not push them off the screen. */
  const held: string[] = [];

  const onEvent = (event: RunEvent): void => {
    if (event.type === 'started') {
      folder = event.folder;
      // A handler could not run during a long set-up on this thread. Until now there was nothing to tidy.
      for (const signal of STOP_SIGNALS) process.once(signal, onSignal);
    }
    if (event.type === 'progress') stepsDone = event.done;
    if (event.type === 'warning' && stepsDone && !json) held.push(event.message);
    else display.show(event);
  };
  const print = (document: ResultDocument): void => {
    process.stdout.write(json ? resultJson(document) : renderSummary(document, folder));
  };

  const outParent = json ? undefined : 'runs';
  const options = { plugins, worker, set, threads, out, outParent, onEvent, signal: stop.signal, countStartUp: true };
  try {
    print(await runExperiment(file, options).finally(() => display.close()));
  } catch (error) {
    if (error instanceof UnsavedResult) print(error.document);
    if (!stop.signal.aborted || error !== stop.signal.reason) throw error;
    process.stderr.write(`Stopped, with no result.${folder ? ` The trace so far is in ${folder}.` : ''}\n`);
    process.exitCode = 128 + constants.signals[error as NodeJS.Signals];
  } finally {
    for (const warning of held)
      process.stderr.write(`${process.stderr.isTTY ? '\n' : ''}${warningText(warning, process.stderr)}`);
    for (const signal of STOP_SIGNALS) process.off(signal, onSignal);
  }
}

export async function validateCommand(file: string, { set }: Pick<RunFlags, 'set'>): Promise<void> {
  const { method, memoryBytes, availableBytes, warnings } = await validateExperiment(file, { plugins, set });
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  const memory = `about ${formatBytes(memoryBytes)} of memory on one thread, of the ${formatBytes(availableBytes)} here`;
  process.stdout.write(`${file} is valid. Its method, ${method}, needs ${memory}.\n`);
}
