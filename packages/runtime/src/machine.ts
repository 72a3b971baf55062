import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { InputError } from '@ergode/kernel';
import { readAllotment } from './allotment';

/** What a thread holds before a method allocates anything: its heap, its code and the plugins. */
const THREAD_BYTES = 80e6;

/** The physical memory, or the limit of a container or a batch job if that is lower. */
export function machineMemory(): number {
  return Math.min(...Object.values(readAllotment().limits), process.constrainedMemory() || Infinity);
}

/** One for each of this process's `cores`, unless the threads would take half the memory. */
export function defaultThreads(memory: number, cores = Infinity): number {
  return Math.max(1, Math.min(cores, availableParallelism(), Math.floor(memory / 2 / THREAD_BYTES)));
}

/** The most bytes that this process has had resident. */
export function peakMemory(): number {
  try {
    // On Linux, maxRSS starts from the size of the parent process, and this figure does not.
    const match = /VmHWM:\s*(\d+) kB/.exec(readFileSync('/proc/self/status', 'latin1'));
    if (match) return Number(match[1]) * 1024;
  } catch {
    // Other systems have no such file.
  }
  return process.resourceUsage().maxRSS * 1024;
}

function bytesInWords(bytes: number): string {
  return bytes < 1e9 ? `${Math.round(bytes / 1e6)} MB` : `${Number((bytes / 1e9).toPrecision(3))} GB`;
}

/** The bytes that a run needs in all. Refuses it if they are more than are `available`. */
export function requireMemory(methodBytes: number, threads: number, available: number): number {
  const needed = methodBytes + threads * THREAD_BYTES;
  if (needed <= available) return needed;
  const hint =
    methodBytes + THREAD_BYTES <= available
      ? `Use fewer than ${threads} threads.`
      : 'Lower the options that set its size, or use a larger machine.';
  throw new InputError(
    `The run needs about ${bytesInWords(needed)} of memory, but this machine allows ${bytesInWords(available)}.`,
    { hint },
  );
}
