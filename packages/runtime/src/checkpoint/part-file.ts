import * as fs from 'node:fs';
import { crc32 } from 'node:zlib';
import { decode, encode, type Tree } from './encoding';

/** One read, write or checksum takes at most this much, since each has a 32-bit limit. */
const CHUNK_BYTES = 1 << 26;
/** Small arrays are collected up to this size, so that they do not cost a system call each. */
const BUFFER_BYTES = 1 << 20;

/** Where one value is stored: its tree as JSON, then its arrays. */
export interface Entry {
  readonly file: string;
  readonly offset: number;
  readonly treeBytes: number;
  readonly treeChecksum: number;
  readonly arrayChecksum: number;
}

/** Stored bytes that are missing or changed. */
export class Damage extends Error {}

function* chunksOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Iterable<Uint8Array> {
  for (let at = 0; at < byteLength; at += CHUNK_BYTES) {
    yield new Uint8Array(buffer, byteOffset + at, Math.min(CHUNK_BYTES, byteLength - at));
  }
}

/** Writes and syncs named values. Gives their entries, and the length of the file. */
export function writePart(
  folder: string,
  file: string,
  values: [string, unknown][],
): { entries: Entry[]; bytes: number } {
  const descriptor = fs.openSync(`${folder}/${file}`, 'w');
  const buffer = new Uint8Array(BUFFER_BYTES);
  let [buffered, bytes] = [0, 0];
  const flush = (): void => {
    fs.writeFileSync(descriptor, buffer.subarray(0, buffered));
    buffered = 0;
  };
  const write = (checksum: number, view: ArrayBufferView): number => {
    for (const chunk of chunksOf(view)) {
      checksum = crc32(chunk, checksum);
      bytes += chunk.length;
      if (buffered + chunk.length > BUFFER_BYTES) flush();
      if (chunk.length > BUFFER_BYTES) fs.writeFileSync(descriptor, chunk);
      else buffer.set(chunk, (buffered += chunk.length) - chunk.length);
    }
    return checksum;
  };
  try {
    const entries = values.map(([name, value]) => {
      const arrays: ArrayBufferView[] = [];
      const tree = Buffer.from(JSON.stringify(encode(value, arrays, name)));
      const offset = bytes;
      const treeChecksum = write(0, tree);
      return { file, offset, treeBytes: tree.length, treeChecksum, arrayChecksum: arrays.reduce(write, 0) };
    });
    flush();
    fs.fsyncSync(descriptor);
    return { entries, bytes };
  } finally {
    fs.closeSync(descriptor);
  }
}

export function readEntry(folder: string, { file, offset, treeBytes, treeChecksum, arrayChecksum }: Entry): unknown {
  const descriptor = fs.openSync(`${folder}/${file}`, 'r');
  let checksum = 0;
  const fill = (view: ArrayBufferView): void => {
    for (const chunk of chunksOf(view)) {
      for (let done = 0; done < chunk.length;) {
        const count = fs.readSync(descriptor, chunk, done, chunk.length - done, offset);
        if (count === 0) throw new Damage(`${file} is cut short`);
        done += count;
        offset += count;
      }
      checksum = crc32(chunk, checksum);
    }
  };
  const verify = (expected: number): void => {
    if (checksum !== expected) throw new Damage(`${file} fails its checksum`);
    checksum = 0;
  };
  try {
    // The tree gives the lengths to allocate, so it is checked first.
    const tree = Buffer.alloc(treeBytes);
    fill(tree);
    verify(treeChecksum);
    const value = decode(JSON.parse(tree.toString()) as Tree, fill);
    verify(arrayChecksum);
    return value;
  } finally {
    fs.closeSync(descriptor);
  }
}
