import * as fs from 'node:fs';
import { join } from 'node:path';
import { InputError, type PointResult, type ResultDocument } from '@ergode/kernel';
import type { ThreadOptions } from '../execute';
import { RECORD, TRACE } from '../folder/layout';
import { readRecord } from '../folder/record';
import { RunFolder } from '../folder/run-folder';
import type { Order } from '../job';
import { runIn, UnsavedResult } from '../run';
import { type PackedError, packError } from '../threads/messages';
import { FAILURE, FILES, pointFolder, pointName } from './layout';
import type { Values } from './points';

export interface Task {
  readonly number: number;
  readonly values: Values;
}

/** How a point ended. It is plain data, so it can cross to rank 0. */
export interface PointEnd extends Pick<PointResult, 'status' | 'results' | 'warnings'> {
  readonly error?: PackedError;
}

/** An error on one line, with its place and what to try. */
export function failureText(error: PackedError): string {
  if (error.kind !== 'input') return error.message;
  const { file, line, option, hint } = error.location;
  const place = line === undefined ? file : `${file}:${line}`;
  return [[place, option, error.message].filter(Boolean).join(': '), hint].filter(Boolean).join(' ');
}

async function runInFolder(path: string, order: Order, options: Parameters<typeof runIn>[2]): Promise<ResultDocument> {
  const begun = fs.existsSync(join(path, RECORD));
  const trace = join(path, TRACE);
  // A kill while a refused point was being cleared away leaves this.
  if (!begun && fs.statSync(trace, { throwIfNoEntry: false })?.size === 0) fs.rmSync(trace);
  const folder = await (begun ? RunFolder.reopen(path) : RunFolder.at(path));
  try {
    return await runIn(folder, { ...order, record: begun ? readRecord(path).record : undefined }, options);
  } catch (error) {
    if (!begun && error instanceof InputError) folder.discardIfUnused();
    throw error;
  } finally {
    folder.close();
  }
}

/** Marks a point as failed, even if it has a result, until it has run again to its end. */
function noteFailure(folder: string, { status, error }: PointEnd): void {
  try {
    if (status === 'finished') fs.rmSync(join(folder, FAILURE), { force: true });
    if (!error) return;
    fs.writeFileSync(join(folder, FAILURE), `${(error.kind === 'fault' && error.stack) || failureText(error)}\n`);
  } catch {
    // The point has no folder, or one that cannot be written. The sweep's outcome still has the message.
  }
}

/** Runs or resumes one point as an ordinary run, and never rejects. `sweep` is the order of the whole sweep. */
export async function runPoint(
  { number, values }: Task,
  sweep: Order,
  options: ThreadOptions,
  onStart: () => void,
): Promise<PointEnd> {
  const path = sweep.folder && pointFolder(sweep.folder, number);
  const point = { name: pointName(number), values, outputDirectory: path && join(path, FILES) };
  const order = { ...sweep, source: { ...sweep.source, point } };
  const warnings: string[] = [];
  const watched: Parameters<typeof runIn>[2] = {
    ...options,
    onEvent(event) {
      if (event.type === 'started') onStart();
      if (event.type === 'warning') warnings.push(event.message);
    },
  };
  let end: PointEnd;
  try {
    const { finished, results } = await (path ? runInFolder(path, order, watched) : runIn(undefined, order, watched));
    end = { status: finished ? 'finished' : 'stopped', results, warnings };
  } catch (error) {
    const results = error instanceof UnsavedResult ? error.document.results : {};
    if (options.signal?.aborted && error === options.signal.reason) end = { status: 'stopped', results, warnings };
    else end = { status: 'failed', results, warnings, error: packError(error) };
  }
  if (path) noteFailure(path, end);
  return end;
}
