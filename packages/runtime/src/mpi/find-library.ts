import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

type Environment = Readonly<Record<string, string | undefined>>;

const OPEN_MPI = ['libmpi.so.40', 'libmpi.40.dylib'];
const MPICH = ['libmpich.so.12', 'libmpi.so.12', 'libmpi.12.dylib'];
const UNVERSIONED = ['libmpi.so', 'libmpi.dylib'];

const firstNumber = (...texts: (string | undefined)[]): number | undefined => texts.filter(Boolean).map(Number)[0];

/** The number of ranks that the launcher says it started. Slurm comes last, since mpirun starts its daemons with srun. */
export function launchedRanks(env: Environment = process.env): number | undefined {
  return firstNumber(env.OMPI_COMM_WORLD_SIZE, env.PMI_SIZE, env.SLURM_STEP_NUM_TASKS);
}

/** This process's rank by the launcher's word, for when MPI cannot be asked. */
export function launchedRank(env: Environment = process.env): number {
  return firstNumber(env.OMPI_COMM_WORLD_RANK, env.PMI_RANK, env.PMIX_RANK, env.SLURM_PROCID) ?? 0;
}

/** An mpirun needs its own library. srun serves either, through PMI-2 or PMIx. */
function namesFor(env: Environment): string[] {
  if (env.OMPI_COMM_WORLD_SIZE) return OPEN_MPI;
  if (!env.PMI_SIZE) return [...OPEN_MPI, ...MPICH];
  return env.SLURM_STEP_NUM_TASKS ? [...MPICH, ...OPEN_MPI] : MPICH;
}

/** The libraries to try, in order. One that `module load` put on the path comes before the system's. */
export function candidateLibraries(env: Environment = process.env): string[] {
  if (env.ERGODE_MPI_LIBRARY) return [env.ERGODE_MPI_LIBRARY];
  const names = namesFor(env);
  const folders = (env.LD_LIBRARY_PATH ?? '').split(delimiter).filter(Boolean);
  const onPath = folders.flatMap((folder) => names.map((name) => join(folder, name))).filter(existsSync);
  return [...onPath, ...names, ...UNVERSIONED];
}
