import * as fs from 'node:fs';
import { dirname, join, parse, resolve } from 'node:path';
import { InputError, type ResultDocument, type SweepDocument } from '@ergode/kernel';
import { causeOf, isSystemError } from '../system-errors';
import { writeWhole, writing } from './durable';
import { CHECKPOINTS, EXPERIMENT, RECORD, RESULT, TRACE } from './layout';
import { lockFolder } from './lock';

export function documentJson(document: ResultDocument | SweepDocument): string {
  return `${JSON.stringify(document, null, 2)}\n`;
}

/** Such as `neon-20250131-174502`, in local time. */
function datedName(experiment: string): string {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  return `${parse(experiment).name}-${local.slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}`;
}

async function refusingUnwritable<T>(path: string, hint: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    const cause = error.code === 'EEXIST' ? 'it is a file' : causeOf(error);
    throw new InputError(`The run folder cannot be written: ${cause}.`, { file: path, hint });
  }
}

function requireRun(path: string): void {
  if (fs.existsSync(join(path, RECORD))) return;
  const cause = fs.existsSync(path)
    ? `This is not the folder of a run: it has no ${RECORD}.`
    : 'There is no such folder.';
  throw new InputError(cause, { file: path, hint: 'Start a run with `ergode run FILE --out FOLDER`.' });
}

function copyWritable(from: string, to: string): void {
  if (fs.statSync(from).isDirectory()) {
    fs.mkdirSync(to);
    for (const name of fs.readdirSync(from)) copyWritable(join(from, name), join(to, name));
  } else {
    fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
    fs.chmodSync(to, fs.statSync(to).mode | 0o200);
  }
}

const ANOTHER = 'Name another folder with --out.';

/** A run's folder, locked from when it is opened until it is closed. */
export class RunFolder {
  /** With symbolic links followed, so that paths relative to it hold. */
  readonly realPath: string;

  /** A folder that the user named, for a new run. */
  static async at(path: string): Promise<RunFolder> {
    const folder = await refusingUnwritable(path, ANOTHER, () =>
      RunFolder.locked(path, fs.mkdirSync(path, { recursive: true })),
    );
    const held = [RESULT, EXPERIMENT, TRACE, RECORD, CHECKPOINTS].find((name) => fs.existsSync(join(path, name)));
    if (!held) return folder;
    folder.close();
    const hint = fs.existsSync(join(path, RECORD))
      ? `${ANOTHER} Or continue this one with \`ergode resume ${path}\`.`
      : ANOTHER;
    throw new InputError(`This folder already holds a run (it has ${held}).`, { file: path, hint });
  }

  /** A new folder in `parent`, named for the experiment and the time. */
  static under(parent: string, experiment: string): Promise<RunFolder> {
    const wanted = join(parent, datedName(experiment));
    return refusingUnwritable(wanted, ANOTHER, () => {
      for (let path = wanted, copy = 2; ; path = `${wanted}-${copy++}`) {
        const created = fs.mkdirSync(path, { recursive: true });
        if (created !== undefined) return RunFolder.locked(path, created);
      }
    });
  }

  /** The folder of an earlier run. */
  static async reopen(path: string): Promise<RunFolder> {
    requireRun(path);
    return refusingUnwritable(path, 'Make it writable, or go on in a copy with --out.', () => RunFolder.locked(path));
  }

  /** A new folder with an earlier run's checkpoints and trace. */
  static async copyOf(earlier: string, path: string): Promise<RunFolder> {
    requireRun(earlier);
    const folder = await RunFolder.at(path);
    try {
      // In this order the trace reaches every checkpoint, even of a live run.
      for (const name of [CHECKPOINTS, TRACE].filter((each) => fs.existsSync(join(earlier, each)))) {
        writing(join(path, name), () => copyWritable(join(earlier, name), join(path, name)));
      }
      return folder;
    } catch (error) {
      folder.discardIfUnused();
      throw error;
    }
  }

  private static async locked(path: string, firstCreated?: string): Promise<RunFolder> {
    return new RunFolder(path, await lockFolder(resolve(path), path), firstCreated);
  }

  private constructor(
    readonly path: string,
    readonly close: () => void,
    private readonly firstCreated?: string,
  ) {
    this.realPath = fs.realpathSync(path);
  }

  get holdsRun(): boolean {
    return fs.existsSync(join(this.path, RECORD));
  }

  writeResult(document: ResultDocument): void {
    const path = join(this.path, RESULT);
    writing(path, () => writeWhole(path, documentJson(document)));
  }

  /** Closes the folder of a new run, and removes what that run made, unless a step has been recorded. */
  discardIfUnused(): void {
    try {
      const traced = fs.statSync(join(this.path, TRACE), { throwIfNoEntry: false })?.size;
      if (traced && this.holdsRun) return;
      for (const name of [EXPERIMENT, RECORD, TRACE, CHECKPOINTS]) {
        fs.rmSync(join(this.path, name), { force: true, recursive: true });
      }
      this.close();
      const top = this.firstCreated && resolve(this.firstCreated);
      for (let folder = resolve(this.path); top && folder.startsWith(top); folder = dirname(folder)) {
        fs.rmdirSync(folder);
      }
    } catch {
      // Another run has put its files there.
    } finally {
      this.close();
    }
  }
}
