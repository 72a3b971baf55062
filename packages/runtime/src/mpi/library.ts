import { InputError, RunError } from '@ergode/kernel';
import { candidateLibraries } from './find-library';

/** MPICH and those that share its binary interface have constant handles. Open MPI's are addresses. */
const MPICH_WORLD = 0x44000000;
const MPICH_DOUBLE = 0x4c00080b;
/** MPI_THREAD_SERIALIZED: the main thread calls before and after a run, and one worker during it. */
const SERIALIZED = 2;

const INSTALL =
  'Install Open MPI or MPICH, as with `apt install openmpi-bin` or `module load openmpi`. ' +
  'If the library has another name or place, put its path in ERGODE_MPI_LIBRARY.';

/**
 * UCX, which MPIs use for transport, patches the memory calls of a running process and takes over SIGSEGV. V8's threads
 * are already allocating by then, and WebAssembly needs that signal.
 */
const UCX_DEFAULTS = { UCX_MEM_EVENTS: 'no', UCX_MEM_MMAP_HOOK_MODE: 'none', UCX_ERROR_SIGNALS: 'ILL,BUS,FPE' };

/** A rank that has waited this long for the others sleeps between looks, for a share of the time so far. */
const PATIENCE_MILLISECONDS = 2;
const NAP_SHARE = 1 / 16;
const LONGEST_NAP_MILLISECONDS = 20;

/** All are on MPI_COMM_WORLD. Counts and places are in words of 8 bytes. */
export interface Collectives {
  allToAll(sent: Float64Array, received: Float64Array, count: number): void;
  allToAllV(sent: Words, received: Words): void;
  allGatherV(sent: Uint8Array, count: number, received: Words): void;
}

export interface Mpi {
  /** What was loaded, for the threads to load too. */
  readonly library: string;
  init(): { rank: number; size: number };
  /** MPI's own algorithms for many ranks. They keep the core busy while they wait. */
  readonly blocking: Collectives;
  /** These let other processes have the core while they wait. Every rank must use the same kind. */
  readonly yielding: Collectives;
  finalize(): void;
  abort(status: number): void;
}

export interface Words {
  readonly bytes: Uint8Array;
  readonly counts: Int32Array;
  readonly places: Int32Array;
}

export async function loadMpi(names: readonly string[] = candidateLibraries()): Promise<Mpi> {
  const { default: koffi } = await import('koffi').catch(() => {
    throw new InputError('MPI needs the optional package koffi, which is not installed.', {
      file: '--mpi',
      hint: 'Install Ergode again without --omit=optional.',
    });
  });
  for (const [name, value] of Object.entries(UCX_DEFAULTS)) process.env[name] ??= value;
  const failures: string[] = [];
  for (const library of names) {
    try {
      // MPI loads its own plugins, which must find its symbols.
      return bind(library, koffi.load(library, { global: true }));
    } catch (error) {
      failures.push((error as Error).message);
    }
  }
  const cause = names.length === 1 ? `${names[0]}: ${failures[0]}` : `tried ${names.join(', ')}`;
  throw new InputError(`No MPI library could be loaded (${cause}).`, { file: '--mpi', hint: INSTALL });
}

type Call = (...values: unknown[]) => void;

function bind(library: string, loaded: ReturnType<typeof import('koffi').load>): Mpi {
  let [handle, world, double]: [string, unknown, unknown] = ['int', MPICH_WORLD, MPICH_DOUBLE];
  try {
    [handle, world, double] = ['void *', loaded.symbol('ompi_mpi_comm_world'), loaded.symbol('ompi_mpi_double')];
  } catch {
    // It is not Open MPI.
  }
  const [pointer, int] = ['void *', 'int'];
  const declare = (name: string, ...parameters: string[]): Call => {
    const call = loaded.func(name, int, parameters);
    return (...values) => {
      const status = call(...values) as number;
      if (status !== 0) throw new RunError(`${name} failed with the code ${status}.`);
    };
  };
  const init = declare('MPI_Init_thread', pointer, pointer, int, pointer);
  const rankOf = declare('MPI_Comm_rank', handle, pointer);
  const sizeOf = declare('MPI_Comm_size', handle, pointer);
  const abort = declare('MPI_Abort', handle, int);
  const test = declare('MPI_Test', pointer, pointer, pointer);
  const giveWay = loaded.func('sched_yield', int, []);
  // Large enough for either MPI's request and status.
  const [request, status, done] = [new Uint8Array(8), new Uint8Array(64), new Int32Array(1)];
  const pillow = new Int32Array(new SharedArrayBuffer(4));

  /** Data moves only while both sides look, so a rank may sleep only in the short call that gathers the ranks. */
  const wait = (maySleep: boolean): void => {
    const start = performance.now();
    for (test(request, done, status); !done[0]; test(request, done, status)) {
      const waited = performance.now() - start;
      if (!maySleep || waited < PATIENCE_MILLISECONDS) giveWay();
      else Atomics.wait(pillow, 0, 0, Math.min(NAP_SHARE * waited, LONGEST_NAP_MILLISECONDS));
    }
  };
  const collectives = (yielding: boolean): Collectives => {
    const collective = (name: string, maySleep: boolean, ...parameters: string[]): Call => {
      if (!yielding) return declare(`MPI_${name}`, ...parameters, handle);
      const begin = declare(`MPI_I${name.toLowerCase()}`, ...parameters, handle, pointer);
      return (...values) => {
        begin(...values, request);
        wait(maySleep);
      };
    };
    const even = [pointer, int, handle];
    const varying = [pointer, pointer, pointer, handle];
    const allToAll = collective('Alltoall', true, ...even, ...even);
    const allToAllV = collective('Alltoallv', false, ...varying, ...varying);
    const allGatherV = collective('Allgatherv', false, ...even, ...varying);
    const spread = ({ bytes, counts, places }: Words): unknown[] => [bytes, counts, places, double];
    return {
      allToAll: (sent, received, count) => allToAll(sent, count, double, received, count, double, world),
      allToAllV: (sent, received) => allToAllV(...spread(sent), ...spread(received), world),
      allGatherV: (sent, count, received) => allGatherV(sent, count, double, ...spread(received), world),
    };
  };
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
    blocking: collectives(false),
    yielding: collectives(true),
    finalize: declare('MPI_Finalize'),
    abort: (status) => abort(world, status),
  };
}
