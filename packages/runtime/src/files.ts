import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { type Files, InputError, type InputFile, nearestName } from '@ergode/kernel';
import { causeOf, isSystemError } from './system-errors';

function hintFor(path: string): string {
  const hint = 'Paths are relative to the experiment file.';
  try {
    const nearest = fs.existsSync(path) ? undefined : nearestName(basename(path), fs.readdirSync(dirname(path)));
    return nearest ? `Did you mean "${nearest}"? ${hint}` : hint;
  } catch {
    return hint;
  }
}

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new InputError(`The file "${path}" cannot be read: ${causeOf(error)}.`, { hint: hintFor(path) });
  }
}

/** The files of one rank. The leader, rank 0, alone writes and hashes. */
export class DiskFiles implements Files {
  /** A sentence for each write that failed. The run goes on, so that its result is not lost. */
  readonly failedWrites: string[] = [];
  private writes: boolean;
  private readonly opened = new Map<string, InputFile>();
  private readonly digests = new Map<string, string>();

  constructor(
    private readonly directory: string,
    private readonly leader: boolean,
  ) {
    this.writes = leader;
  }

  open(given: string): InputFile {
    const path = this.locate(given);
    reading(path, () => {
      const stats = fs.statSync(path);
      if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
      fs.accessSync(path, fs.constants.R_OK);
    });
    const bytes = (): Uint8Array => {
      const contents = reading(path, () => fs.readFileSync(path));
      if (this.leader && !this.digests.has(given)) {
        this.digests.set(given, createHash('sha256').update(contents).digest('hex'));
      }
      return new Uint8Array(contents.buffer, contents.byteOffset, contents.length);
    };
    this.opened.set(given, { path, bytes });
    return { path, bytes };
  }

  write(given: string, chunks: Iterable<string | Uint8Array>): void {
    if (!this.writes) return;
    const path = this.locate(given);
    let descriptor: number | undefined;
    try {
      fs.mkdirSync(dirname(path), { recursive: true });
      descriptor = fs.openSync(path, 'w');
      for (const chunk of chunks) fs.appendFileSync(descriptor, chunk);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      this.failedWrites.push(`The file "${path}" could not be written: ${causeOf(error)}.`);
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  }

  withoutWrites<T>(action: () => T): T {
    this.writes = false;
    try {
      return action();
    } finally {
      this.writes = this.leader;
    }
  }

  /** The SHA-256 of each file opened so far, as it was when first read. */
  hashes(): Record<string, string> {
    for (const [given, file] of this.opened) if (!this.digests.has(given)) file.bytes();
    return Object.fromEntries([...this.digests].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  private locate(given: string): string {
    if (isAbsolute(given)) return given;
    const tidy = join(this.directory, given);
    if (!given.includes('..')) return tidy;
    // `join` cancels ".." against the folder's name, which is wrong if that is a symbolic link.
    const exact = `${this.directory}${sep}${given}`;
    const inode = (path: string): bigint | undefined =>
      fs.existsSync(path) ? fs.statSync(path, { bigint: true }).ino : undefined;
    return inode(exact) === inode(tidy) ? tidy : exact;
  }
}
