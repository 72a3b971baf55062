import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { RunError } from '@ergode/kernel';
import { causeOf, isSystemError } from '../system-errors';

/** Makes the names in a folder survive a loss of power. */
export function syncFolder(path: string): void {
  let descriptor: number | undefined;
  try {
    fs.fsyncSync((descriptor = fs.openSync(path, 'r')));
  } catch {
    // Windows and some network file systems cannot sync a folder.
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** After a kill, the file is the old one or the new one, whole. */
export function writeWhole(path: string, text: string): void {
  const partial = `${path}.partial`;
  try {
    fs.writeFileSync(partial, text, { flush: true });
    fs.renameSync(partial, path);
  } finally {
    fs.rmSync(partial, { force: true });
  }
  syncFolder(dirname(path));
}

/** Turns the system's refusal into an error that names the file. */
export function writing<T>(path: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    throw new RunError(`The file "${path}" could not be written: ${causeOf(error)}.`);
  }
}
