import { setTimeout } from 'node:timers/promises';
import { assistRun, Cluster, type MachineOptions } from '@ergode/runtime';
import { reportFailure } from './failure';
import { StopSignals } from './signals';

/** Most errors strike every rank. The others wait this long, so that rank 0 is the one to report. */
const DEFERENCE_MILLISECONDS = 3000;
/** Lets the launcher pass on the message before it ends the job. */
const DRAIN_MILLISECONDS = 100;

function isFirstRank(): boolean {
  const { OMPI_COMM_WORLD_RANK, PMI_RANK, PMIX_RANK } = process.env;
  return (OMPI_COMM_WORLD_RANK ?? PMI_RANK ?? PMIX_RANK ?? '0') === '0';
}

/** Rank 0 calls `lead`, and the others assist it. A failure on any rank ends them all. */
export async function underMpi(machine: MachineOptions, lead: (cluster: Cluster) => Promise<void>): Promise<void> {
  const cluster = await Cluster.join().catch(async (error: unknown) => {
    if (!isFirstRank()) await setTimeout(DEFERENCE_MILLISECONDS);
    throw error;
  });
  try {
    if (cluster.rank === 0) await lead(cluster);
    else {
      const signals = new StopSignals();
      signals.listen();
      await assistRun({ ...machine, cluster, signal: signals.signal });
    }
  } catch (error) {
    if (cluster.rank !== 0) await setTimeout(DEFERENCE_MILLISECONDS);
    const status = reportFailure(error, cluster.rank === 0 ? '' : `rank ${cluster.rank}: `);
    await setTimeout(DRAIN_MILLISECONDS);
    cluster.abort(status);
  }
  cluster.leave();
}
