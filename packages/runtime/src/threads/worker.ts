import { parentPort, workerData } from 'node:worker_threads';
import { type Plugin, serialCommunicator } from '@ergode/kernel';
import type { Emit, Outcome } from '../job';
import { Rank } from '../rank';
import { ThreadCommunicator } from './communicator';
import { type Assignment, packError, type WorkerMessage } from './messages';

async function runAssignment(plugins: readonly Plugin[], emit: Emit): Promise<Outcome | undefined> {
  const { job, team, rank: index } = workerData as Assignment;
  const rank = new Rank(job, plugins, index === 0 ? emit : undefined);
  if (!rank.parallel) return index === 0 ? rank.run(serialCommunicator) : undefined;
  const communicator = new ThreadCommunicator(team, index);
  const outcome = await rank.run(communicator);
  communicator.finish();
  return outcome;
}

/** The whole of a worker script: runs the rank that this thread was started for. */
export async function serveWorker(plugins: readonly Plugin[]): Promise<void> {
  const post = (message: WorkerMessage): void => parentPort?.postMessage(message);
  try {
    post({ type: 'finished', outcome: await runAssignment(plugins, post) });
  } catch (error) {
    post({ type: 'failed', error: packError(error) });
  }
}
