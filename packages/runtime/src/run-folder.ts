import * as fs from 'node:fs';
import { dirname, join, parse, relative, resolve } from 'node:path';
import { InputError, type ResultDocument } from '@ergode/kernel';
import { causeOf } from './system-errors';

const EXPERIMENT = 'experiment.yaml';
const TRACE = 'trace.csv';
const RESULT = 'result.json';

export function resultJson(document: ResultDocument): string {
  return `${JSON.stringify(document, null, 2)}\n`;
}

/** Such as `neon-20250131-174502`, in local time. */
function datedName(experiment: string): string {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
  return `${parse(experiment).name}-${local.slice(0, 19).replace(/[-:]/g, '').replace('T', '-')}`;
}

/** The files of one run. Nothing is created before `open`, so a run that is refused leaves nothing. */
export class RunFolder {
  /** A sentence for each write that failed. The run goes on, so that its result is not lost. */
  readonly failedWrites: string[] = [];
  /** With symbolic links followed, so that paths relative to it hold. */
  readonly realPath: string;
  private trace?: number;
  private traced = false;
  private firstCreated?: string;
  private readonly created: string[] = [];

  /** A folder that the user named. */
  static at(path: string): RunFolder {
    return new RunFolder(path, false);
  }

  /** A new folder in `parent`, named for the experiment and the time. */
  static under(parent: string, experiment: string): RunFolder {
    return new RunFolder(join(parent, datedName(experiment)), true);
  }

  private constructor(
    public path: string,
    private readonly renameIfTaken: boolean,
  ) {
    const held = [RESULT, EXPERIMENT, TRACE].find((name) => fs.existsSync(join(path, name)));
    if (held && !renameIfTaken) throw this.refusal(`This folder already holds a run (it has ${held}).`);
    let existing = resolve(path);
    while (!fs.existsSync(existing)) existing = dirname(existing);
    try {
      // Permissions do not tell of a read-only or full disk, so try it.
      fs.rmdirSync(fs.mkdtempSync(join(existing, '.ergode-')));
      this.realPath = join(fs.realpathSync(existing), relative(existing, resolve(path)));
    } catch (error) {
      throw this.unwritable(error);
    }
  }

  open(resolvedExperiment: string): void {
    try {
      this.makeDirectory();
      const experiment = this.create(EXPERIMENT);
      fs.writeFileSync(experiment, resolvedExperiment);
      fs.closeSync(experiment);
      this.trace = this.create(TRACE);
    } catch (error) {
      throw this.unwritable(error);
    }
  }

  appendTrace(text: string): void {
    const { trace } = this;
    if (trace === undefined || text === '') return;
    this.traced = true;
    if (!this.attempt(TRACE, () => fs.appendFileSync(trace, text))) this.close();
  }

  writeResult(document: ResultDocument): void {
    const partial = join(this.path, `${RESULT}.partial`);
    this.attempt(RESULT, () => {
      try {
        fs.writeFileSync(partial, resultJson(document));
        fs.renameSync(partial, join(this.path, RESULT));
      } finally {
        fs.rmSync(partial, { force: true });
      }
    });
  }

  close(): void {
    const { trace } = this;
    this.trace = undefined;
    if (trace !== undefined) this.attempt(TRACE, () => fs.closeSync(trace));
  }

  /** Removes what `open` made, unless a step has been recorded. */
  discardIfUnused(): void {
    if (this.traced) return;
    this.close();
    try {
      for (const file of this.created) fs.rmSync(file);
      const top = this.firstCreated && resolve(this.firstCreated);
      for (let folder = resolve(this.path); top && folder.startsWith(top); folder = dirname(folder))
        fs.rmdirSync(folder);
    } catch {
      // Another run has put its files there.
    }
  }

  private makeDirectory(): void {
    const wanted = this.path;
    for (let copy = 2; ; copy++) {
      this.firstCreated = fs.mkdirSync(this.path, { recursive: true });
      if (this.firstCreated !== undefined || !this.renameIfTaken) return;
      this.path = `${wanted}-${copy}`;
    }
  }

  /** Fails if the file exists, as when another run took the folder first. */
  private create(name: string): number {
    const descriptor = fs.openSync(join(this.path, name), 'wx');
    this.created.push(join(this.path, name));
    return descriptor;
  }

  private attempt(name: string, write: () => void): boolean {
    try {
      write();
      return true;
    } catch (error) {
      this.failedWrites.push(`The file "${join(this.path, name)}" could not be written: ${causeOf(error)}.`);
      return false;
    }
  }

  private unwritable(error: unknown): InputError {
    return this.refusal(`The run folder cannot be written: ${causeOf(error)}.`);
  }

  private refusal(cause: string): InputError {
    return new InputError(cause, { file: this.path, hint: 'Name another folder with --out.' });
  }
}
