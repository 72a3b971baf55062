import { join } from 'node:path';

/** The names that a sweep adds to those of a run folder. docs/stored-formats.md describes each. */
export const TABLE = 'sweep.csv';
export const POINTS = 'points';
export const FAILURE = 'failure.txt';
export const FILES = 'files';

export function pointName(number: number): string {
  return String(number).padStart(3, '0');
}

export function pointFolder(sweepFolder: string, number: number): string {
  return join(sweepFolder, POINTS, pointName(number));
}
