import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';

/** More wait until the runtime has checked that they fit in memory. */
const MOST_EARLY_THREADS = 8;

/**
 * Starts a run's threads now, so that they load while the main thread does.
 * Gives a function that hands them out. Those that nobody takes do not keep the process alive.
 */
export function startWorkers(script: URL, threads = availableParallelism()): () => Worker {
  const failures: Error[] = [];
  const waiting = Array.from({ length: threads > 1 ? Math.min(threads, MOST_EARLY_THREADS) : 0 }, () => {
    const worker = new Worker(script).on('error', (error) => failures.push(error));
    worker.unref();
    return worker;
  });
  return () => {
    if (failures.length > 0) throw failures[0];
    const worker = waiting.pop() ?? new Worker(script);
    worker.ref();
    return worker;
  };
}
