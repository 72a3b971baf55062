import { writeSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { assistRun, Cluster, launchedRank, type MachineOptions } from '@ergode/runtime';
import { reportFailure } from './failure';
import { StopSignals } from './signals';

const DEFERENCE_MILLISECONDS = 3000;
/** Lets the launcher pass on the message before it ends the job. */
const DRAIN_MILLISECONDS = 100;

/** Most errors strike every rank. Higher ranks wait longer, so that the lowest is the one to report. */
async function defer(rank: number): Promise<void> {
  if (rank > 0) await setTimeout(DEFERENCE_MILLISECONDS + 1000 * Math.log2(rank));
}

/** MPICH's launcher ignores a rank that exits before it has joined, so it is told in its own protocol, PMI-1. */
function abortBeforeJoining(status: number): void {
  const { PMI_FD: descriptor } = process.env;
  try {
    if (descriptor) writeSync(Number(descriptor), `cmd=abort exitcode=${status}\n`);
  } catch {
    // The launcher has gone.
  }
}

/** Rank 0 calls `lead`, and the others assist it. A failure on any rank ends them all. */
export async function underMpi(machine: MachineOptions, lead: (cluster: Cluster) => Promise<void>): Promise<void> {
  const cluster = await Cluster.join().catch(async (error: unknown) => {
    await defer(launchedRank());
    const status = reportFailure(error);
    await setTimeout(DRAIN_MILLISECONDS);
    abortBeforeJoining(status);
    return process.exit(status);
  });
  // Not every launcher ends a job when one rank exits, and Node would wait for a thread that is inside MPI.
  const deserted = (status: number): void => {
    process.stderr.write(`error: Rank ${cluster.rank} ended early, with status ${status}.\n`);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, DRAIN_MILLISECONDS);
    cluster.abort(1);
  };
  process.on('exit', deserted);
  try {
    if (cluster.rank === 0) await lead(cluster);
    else {
      const signals = new StopSignals();
      signals.listen();
      await assistRun({ ...machine, cluster, signal: signals.signal });
    }
  } catch (error) {
    await defer(cluster.rank);
    const status = reportFailure(error, cluster.rank === 0 ? '' : `rank ${cluster.rank}: `);
    await setTimeout(DRAIN_MILLISECONDS);
    cluster.abort(status);
  }
  process.off('exit', deserted);
  cluster.leave();
}
