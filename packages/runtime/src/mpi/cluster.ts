import { hostname } from 'node:os';
import { deserialize, serialize } from 'node:v8';
import { InputError } from '@ergode/kernel';
import { readAllotment, type Share, shareOf } from '../allotment';
import { MpiCommunicator } from './communicator';
import { launchedRanks } from './find-library';
import { loadMpi, type Mpi } from './library';

/** The processes that `mpirun` started, as their main threads see them. A process can join only once. */
export class Cluster {
  readonly library: string;
  /** This process's part of its machine. */
  readonly share: Share;
  private readonly communicator: MpiCommunicator;

  static async join(): Promise<Cluster> {
    const mpi = await loadMpi();
    const { rank, size } = mpi.init();
    if (size === (launchedRanks() ?? size)) return new Cluster(mpi, rank, size);
    throw new InputError(`The launcher started ${launchedRanks()} ranks, but ${mpi.library} sees ${size}.`, {
      file: '--mpi',
      hint:
        "Put the path of the launcher's own library in ERGODE_MPI_LIBRARY. " +
        'Give srun an interface that the library has, as with --mpi=pmix or --mpi=pmi2.',
    });
  }

  private constructor(
    private readonly mpi: Mpi,
    readonly rank: number,
    readonly size: number,
  ) {
    this.library = mpi.library;
    // A process with nothing to do waits here for the whole run.
    this.communicator = new MpiCommunicator(mpi.yielding, rank, size);
    const own = { host: hostname(), ...readAllotment() };
    this.share = shareOf(
      own,
      this.gather(own).filter(({ host }) => host === own.host),
    );
  }

  /** Every process calls it together, and gets a structured clone of each one's value. */
  gather<T>(value: T): T[] {
    return this.communicator.allGather(serialize(value)).map((bytes) => deserialize(Buffer.from(bytes)) as T);
  }

  /** Every process calls it together, at the end. */
  leave(): void {
    this.mpi.finalize();
  }

  /** Ends every process at once, wherever it waits. */
  abort(status: number): void {
    this.mpi.abort(status);
  }
}
