import * as fs from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError, type ResultDocument } from '@ergode/kernel';
import { refuseChanges } from '../experiment/changes';
import { identityOf, resolvedExperiment } from '../experiment/resolved';
import { parseText } from '../experiment/syntax';
import { valueAt } from '../experiment/tree';
import { DiskFiles } from '../files';
import { writing } from '../folder/durable';
import { RECORD, RESULT } from '../folder/layout';
import { readRecord, type RunRecord, workDirectoryOf, writeRecord } from '../folder/record';
import { RunFolder } from '../folder/run-folder';
import type { CheckedPoint, CheckedSweep } from './check';
import { FAILURE, FILES, pointFolder } from './layout';

/** What an earlier command left of a point. It has a result only if there is nothing more to do. */
export interface StoredPoint {
  readonly record: RunRecord;
  readonly result?: ResultDocument;
}

/** A damaged record fails only its own point, when that is run. */
function recordIn(folder: string): RunRecord | undefined {
  try {
    return fs.existsSync(join(folder, RECORD)) ? readRecord(folder).record : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A result that is lost or damaged is made again from the last checkpoint. */
function resultIn(folder: string): ResultDocument | undefined {
  try {
    const result = JSON.parse(fs.readFileSync(join(folder, RESULT), 'utf8')) as ResultDocument;
    return result.results && result.warnings && !fs.existsSync(join(folder, FAILURE)) ? result : undefined;
  } catch {
    return undefined;
  }
}

/** The files that components opened by themselves, which the identity does not hold. */
function refuseChangedFiles({ inputs, identity }: RunRecord, files: DiskFiles): void {
  const named = JSON.stringify(identity);
  for (const [file, hash] of Object.entries(inputs)) {
    if (named.includes(hash)) continue;
    files.open(file);
    if (files.hashes()[file] === hash) continue;
    const hint = 'Put the old file back, or start a new sweep.';
    throw new InputError('This input file has changed since the sweep began.', { file, hint });
  }
}

/** Reads the points that have begun, and refuses a change that any of them cannot take. It writes nothing. */
export function readStoredPoints(sweep: CheckedSweep, sweepFolder: string, seed: number): Map<number, StoredPoint> {
  const stored = new Map<number, StoredPoint>();
  const files = new DiskFiles(sweep.source.directory, true);
  for (const point of sweep.points) {
    const folder = pointFolder(sweepFolder, point.number);
    const record = recordIn(folder);
    if (!record) continue;
    if (point.refusal) throw point.refusal;
    const { plan, experiment } = point;
    const identity = identityOf({ ...plan, seed: plan.seed ?? seed }, sweep.inputs);
    refuseChanges(record.identity, identity, plan.method, experiment);
    refuseChangedFiles(record, files);

    const result = resultIn(folder);
    const stop = valueAt(parseText(record.experiment, folder).data, ['stop']);
    const [oldTargets, targets] = [stop, plan.stop].map((rules) => ['error', 'ess'].map((r) => valueAt(rules, [r])));
    const length = ['method', 'iterations'];
    const [oldLength, newLength] = [record.identity, identity].map((root) => Number(valueAt(root, length)));
    if (result && newLength < oldLength && oldTargets.every((target) => target === undefined)) {
      const cause = `Point ${point.number} has finished, so it cannot be shortened from ${oldLength} to ${newLength}.`;
      throw experiment.refusal(length, cause, 'A resumed sweep can only be lengthened.');
    }
    const unchanged = isDeepStrictEqual([record.identity, oldTargets], [identity, targets]);
    stored.set(point.number, { record, result: unchanged ? result : undefined });
  }
  return stored;
}

/** Copies a point to another sweep's folder. Its record comes last, and has paths that start from there. */
export async function copyPoint(
  { source }: CheckedSweep,
  { number, plan }: CheckedPoint,
  { record, result }: StoredPoint,
  { from, to }: { readonly from: string; readonly to: string },
): Promise<void> {
  const old = pointFolder(from, number);
  const folder = await RunFolder.copyOf(old, pointFolder(to, number));
  try {
    const { realPath } = folder;
    const [oldFiles, files] = [old, realPath].map((parent) => join(parent, FILES));
    if (result && fs.existsSync(oldFiles)) writing(files, () => fs.cpSync(oldFiles, files, { recursive: true }));
    const experiment =
      result && plan ? resolvedExperiment({ ...plan, seed: result.seed }, realPath) : record.experiment;
    writeRecord(realPath, { ...record, experiment, workDirectory: workDirectoryOf(source, realPath) });
    if (result) folder.writeResult(result);
  } finally {
    folder.close();
  }
}
