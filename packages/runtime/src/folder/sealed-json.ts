import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { InputError } from '@ergode/kernel';
import { Damage } from '../checkpoint/part-file';
import { writeWhole } from './durable';

/** The layout of a run folder and its checkpoints. */
export const FORMAT = 1;

/** Stores JSON with the format number and a checksum. */
export function writeSealed(path: string, contents: object): void {
  writeWhole(path, `${JSON.stringify({ format: FORMAT, checksum: crc32(JSON.stringify(contents)), contents })}\n`);
}

export function readSealed<T>(path: string): T {
  const text = readFileSync(path, 'utf8');
  let stored: { format?: unknown; checksum?: unknown; contents?: T } | null;
  try {
    stored = JSON.parse(text) as typeof stored;
  } catch {
    throw new Damage(`${basename(path)} is cut short or garbled`);
  }
  if (typeof stored?.format === 'number' && stored.format > FORMAT) {
    throw new InputError(`This file has format ${stored.format}, and this version of Ergode reads up to ${FORMAT}.`, {
      file: path,
      hint: 'Resume it with the newer version that wrote it.',
    });
  }
  if (!stored?.contents || stored.checksum !== crc32(JSON.stringify(stored.contents))) {
    throw new Damage(`${basename(path)} fails its checksum`);
  }
  return stored.contents;
}
