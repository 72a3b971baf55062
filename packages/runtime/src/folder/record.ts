import { existsSync, realpathSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { InputError } from '@ergode/kernel';
import { Damage } from '../checkpoint/part-file';
import { type ExperimentSource, loadSource } from '../experiment/source';
import type { PlainMap } from '../experiment/tree';
import { writeWhole, writing } from './durable';
import { EXPERIMENT, RECORD } from './layout';
import { readSealed, writeSealed } from './sealed-json';

/** What `run.json` holds: all that a resumed run is checked against. */
export interface RunRecord {
  /** Of the Ergode that began the run. */
  readonly version: string;
  /** Where the method's own file paths start from, relative to the run folder. */
  readonly workDirectory: string;
  /** As in the result. */
  readonly inputs: Readonly<Record<string, string>>;
  /** The seed and the method with its defaults, and with each input file's hash in place of its path. */
  readonly identity: PlainMap;
  /** A copy of experiment.yaml. */
  readonly experiment: string;
}

export function workDirectoryOf(source: ExperimentSource, folder: string): string {
  return relative(folder, source.workDirectory ?? realpathSync(source.directory)).replaceAll(sep, '/');
}

/** The record comes first, so that a folder which `run` would refuse can always be resumed. */
export function writeRecord(folder: string, record: RunRecord): void {
  writing(join(folder, RECORD), () => writeSealed(join(folder, RECORD), record));
  writing(join(folder, EXPERIMENT), () => writeWhole(join(folder, EXPERIMENT), record.experiment));
}

/** The experiment of a run folder, with overrides, and the record that it must agree with. */
export function readRecord(
  folder: string,
  set: readonly string[] = [],
): { source: ExperimentSource; record: RunRecord } {
  let record: RunRecord;
  try {
    record = readSealed(join(folder, RECORD));
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    throw new InputError(`The run's record is damaged: ${error.message}.`, {
      file: folder,
      hint: `Restore ${RECORD} from a copy, or run ${EXPERIMENT} afresh.`,
    });
  }
  const name = join(folder, EXPERIMENT);
  const source = existsSync(name) ? loadSource(name, set) : { name, contents: Buffer.from(record.experiment), set };
  const directory = realpathSync(folder);
  return { record, source: { ...source, directory, workDirectory: resolve(directory, record.workDirectory) } };
}
