import { on } from 'node:events';
import { parentPort } from 'node:worker_threads';
import { serialCommunicator } from '@ergode/kernel';
import type { Emit, Outcome } from '../job';
import type { PluginSource } from '../plugins/on-demand';
import { Rank } from '../rank';
import { ThreadCommunicator } from './communicator';
import { type Assignment, packError, type WorkerMessage } from './messages';

async function runAssignment(
  { job, team, rank: index }: Assignment,
  plugins: readonly PluginSource[],
  emit: Emit,
): Promise<Outcome | undefined> {
  const rank = await Rank.open(job, plugins, index === 0 && !job.mpi?.rank ? emit : undefined);
  if (!rank.parallel || team.size === 1) return index === 0 ? rank.run(serialCommunicator) : undefined;
  const communicator = new ThreadCommunicator(team, index);
  const outcome = await rank.run(communicator);
  communicator.finish();
  return outcome;
}

/** The whole of a worker script: runs each rank that it is given, until it is ended. */
export async function serveWorker(plugins: readonly PluginSource[]): Promise<void> {
  if (!parentPort) throw new Error('This script runs only in a worker thread.');
  const post = (message: WorkerMessage): void => parentPort?.postMessage(message);
  for await (const [assignment] of on(parentPort, 'message') as AsyncIterable<[Assignment]>) {
    try {
      post({ type: 'finished', outcome: await runAssignment(assignment, plugins, post) });
    } catch (error) {
      post({ type: 'failed', error: packError(error) });
    }
  }
}
