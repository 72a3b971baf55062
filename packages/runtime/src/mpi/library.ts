import { InputError, RunError } from '@ergode/kernel';

/** Where each launcher puts the number of ranks, and the libraries that go with it. */
const OPEN_MPI = { size: 'OMPI_COMM_WORLD_SIZE', names: ['libmpi.so.40', 'libmpi.40.dylib'] };
const MPICH = { size: 'PMI_SIZE', names: ['libmpich.so.12', 'libmpi.so.12', 'libmpi.12.dylib'] };

/** MPICH and those that share its binary interface have constant handles. Open MPI's are addresses. */
const MPICH_WORLD = 0x44000000;
const MPICH_DOUBLE = 0x4c00080b;
/** MPI_THREAD_SERIALIZED: the main thread calls before and after a run, and one worker during it. */
const SERIALIZED = 2;

const INSTALL =
  'Install Open MPI or MPICH, as with `apt install openmpi-bin` or `module load openmpi`. ' +
  'If the library has another name or place, put its path in ERGODE_MPI_LIBRARY.';

/** The calls that Ergode makes, all on MPI_COMM_WORLD. Counts and places are in words of 8 bytes. */
export interface Mpi {
  /** What was loaded, for the threads to load too. */
  readonly library: string;
  init(): { rank: number; size: number };
  allToAll(sent: Float64Array, received: Float64Array, count: number): void;
  allToAllV(sent: Words, received: Words): void;
  allGatherV(sent: Uint8Array, count: number, received: Words): void;
  finalize(): void;
  abort(status: number): void;
}

export interface Words {
  readonly bytes: Uint8Array;
  readonly counts: Int32Array;
  readonly places: Int32Array;
}

function candidates(): string[] {
  const { ERGODE_MPI_LIBRARY: given } = process.env;
  if (given) return [given];
  const launcher = [OPEN_MPI, MPICH].find(({ size }) => process.env[size]);
  return [...(launcher?.names ?? [...OPEN_MPI.names, ...MPICH.names]), 'libmpi.so', 'libmpi.dylib'];
}

/** The number of ranks that the launcher says it started. */
export function launchedRanks(): number | undefined {
  const text = process.env[OPEN_MPI.size] ?? process.env[MPICH.size];
  return text ? Number(text) : undefined;
}

export async function loadMpi(names: readonly string[] = candidates()): Promise<Mpi> {
  const { default: koffi } = await import('koffi').catch(() => {
    throw new InputError('MPI needs the optional package koffi, which is not installed.', {
      file: '--mpi',
      hint: 'Install Ergode again without --omit=optional.',
    });
  });
  const failures: string[] = [];
  for (const library of names) {
    try {
      // MPI loads its own plugins, which must find its symbols.
      return bind(library, koffi.load(library, { global: true }));
    } catch (error) {
      failures.push((error as Error).message);
    }
  }
  const cause = names.length === 1 ? failures[0] : `tried ${names.join(', ')}`;
  throw new InputError(`No MPI library could be loaded (${cause}).`, { file: '--mpi', hint: INSTALL });
}

function bind(library: string, loaded: ReturnType<typeof import('koffi').load>): Mpi {
  let [handle, world, double]: [string, unknown, unknown] = ['int', MPICH_WORLD, MPICH_DOUBLE];
  try {
    [handle, world, double] = ['void *', loaded.symbol('ompi_mpi_comm_world'), loaded.symbol('ompi_mpi_double')];
  } catch {
    // It is not Open MPI.
  }
  const [pointer, int] = ['void *', 'int'];
  const declare = (name: string, ...parameters: string[]): ((...values: unknown[]) => void) => {
    const call = loaded.func(name, int, parameters);
    return (...values) => {
      const status = call(...values) as number;
      if (status !== 0) throw new RunError(`${name} failed with the code ${status}.`);
    };
  };
  const init = declare('MPI_Init_thread', pointer, pointer, int, pointer);
  const rankOf = declare('MPI_Comm_rank', handle, pointer);
  const sizeOf = declare('MPI_Comm_size', handle, pointer);
  const allToAll = declare('MPI_Alltoall', pointer, int, handle, pointer, int, handle, handle);
  const varying = [pointer, pointer, pointer, handle];
  const allToAllV = declare('MPI_Alltoallv', ...varying, ...varying, handle);
  const allGatherV = declare('MPI_Allgatherv', pointer, int, handle, ...varying, handle);
  const abort = declare('MPI_Abort', handle, int);
  const spread = ({ bytes, counts, places }: Words): unknown[] => [bytes, counts, places, double];
  return {
    library,
    init() {
      const [provided, rank, size] = [new Int32Array(1), new Int32Array(1), new Int32Array(1)];
      init(null, null, SERIALIZED, provided);
      if (provided[0] < SERIALIZED) throw new InputError(`${library} was built without threads.`, { file: '--mpi' });
      rankOf(world, rank);
      sizeOf(world, size);
      return { rank: rank[0], size: size[0] };
    },
    allToAll: (sent, received, count) => allToAll(sent, count, double, received, count, double, world),
    allToAllV: (sent, received) => allToAllV(...spread(sent), ...spread(received), world),
    allGatherV: (sent, count, received) => allGatherV(sent, count, double, ...spread(received), world),
    finalize: declare('MPI_Finalize'),
    abort: (status) => abort(world, status),
  };
}
