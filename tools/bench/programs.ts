import { accessSync, constants, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { Skip } from './benchmark';

export interface Peer {
  /** The environment variable that holds the path of the program, or of its folder. */
  readonly variable: string;
  /** The names that the program goes by. */
  readonly files: readonly string[];
  /** A sentence on where to get it. */
  readonly source: string;
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A peer's path, from its variable or else from PATH. Skips the benchmark if neither has it. */
export function findPeer({ variable, files, source }: Peer): string {
  const given = process.env[variable];
  const folders = given ? [given] : (process.env.PATH ?? '').split(delimiter);
  const inFolders = folders.flatMap((folder) => files.map((file) => join(folder, file)));
  const found = (given ? [given, ...inFolders] : inFolders).find(isProgram);
  if (found) return resolve(found);
  if (given) throw new Error(`${variable} is "${given}", which is neither a program nor the folder of ${files[0]}.`);
  throw new Skip(`${files[0]} is not on PATH, and ${variable} is not set to its path. ${source}`);
}

/** Gives `work` a folder that lasts until it ends. */
export async function inTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'ergode-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
