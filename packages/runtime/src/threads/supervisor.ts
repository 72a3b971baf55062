import { Worker } from 'node:worker_threads';
import { RunError } from '@ergode/kernel';
import type { Emit, Job, Outcome } from '../job';
import { type Assignment, unpackError, type WorkerMessage } from './messages';
import { createTeam } from './team';

/** A script that calls `serveWorker`, or a function that gives a thread which is running one. */
export type WorkerSource = string | URL | (() => Worker);

export interface Supervision {
  readonly worker: WorkerSource;
  readonly threads: number;
  readonly emit: Emit;
  readonly signal?: AbortSignal;
  /** Takes each thread that could run another job. Without it, all are ended. */
  readonly release?: (thread: Worker) => Promise<void>;
}

export function startWorker(source: WorkerSource): Worker {
  return typeof source === 'function' ? source() : new Worker(source);
}

/** Runs every rank in a worker. This thread never blocks, so it can end them all when one fails or dies. */
export async function superviseThreads(
  job: Job,
  { worker, threads, emit, signal, release }: Supervision,
): Promise<Outcome | undefined> {
  const team = createTeam(threads);
  const workers: Worker[] = [];
  const idle = new Set<Worker>();
  let outcome: Outcome | undefined;
  let abort = (): void => undefined;
  try {
    return await new Promise<Outcome | undefined>((resolve, reject) => {
      abort = () => reject(signal?.reason);
      signal?.addEventListener('abort', abort);
      for (let rank = 0; rank < threads; rank++) {
        const thread = startWorker(worker);
        workers.push(thread);
        thread.on('message', (message: WorkerMessage) => {
          try {
            if (message.type === 'failed') {
              if (threads === 1 && message.error.kind !== 'fault') idle.add(thread);
              throw unpackError(message.error);
            }
            if (message.type !== 'finished') return emit(message);
            idle.add(thread);
            if (rank === 0) outcome = message.outcome;
            if (release ? idle.size === threads : rank === 0) resolve(outcome);
          } catch (error) {
            reject(error);
          }
        });
        thread.on('error', (error) => reject(new RunError(`Thread ${rank} died: ${error.message}`, { cause: error })));
        thread.on('exit', (code) => {
          if (!idle.has(thread)) reject(new RunError(`Thread ${rank} ended early, with status ${code}.`));
        });
        if (thread.threadId < 0) throw new RunError(`Thread ${rank} ended before the run began.`);
        thread.postMessage({ job, team, rank } satisfies Assignment);
      }
    });
  } finally {
    signal?.removeEventListener('abort', abort);
    const ended = Promise.all(
      workers.map((thread) => (release && idle.has(thread) ? release(thread) : thread.terminate())),
    );
    // A thread that waits inside MPI cannot be ended.
    if (!job.mpi) await ended;
  }
}
