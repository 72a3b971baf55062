import { expect, it } from 'vitest';
import { scratchFolders } from '../../test/workspace';
import { candidateLibraries, launchedRank, launchedRanks } from './find-library';

const folderOf = scratchFolders();

it("believes mpirun before Slurm, whose step holds mpirun's daemons", () => {
  const slurm = { SLURM_STEP_NUM_TASKS: '2', SLURM_PROCID: '1' };
  const mpirun = { ...slurm, OMPI_COMM_WORLD_SIZE: '64', OMPI_COMM_WORLD_RANK: '0' };
  expect([{}, slurm, mpirun].map((env) => [launchedRanks(env), launchedRank(env)])).toEqual([
    [undefined, 0],
    [2, 1],
    [64, 0],
  ]);
});

it("tries only an mpirun's own library, and either under srun", () => {
  const both = ['libmpi.so.40', 'libmpich.so.12'];
  const tried = (env: Record<string, string>) => candidateLibraries(env).filter((name) => both.includes(name));
  expect(tried({ OMPI_COMM_WORLD_SIZE: '2' })).toEqual(['libmpi.so.40']);
  expect(tried({ PMI_SIZE: '2' })).toEqual(['libmpich.so.12']);
  expect(tried({ PMI_SIZE: '2', SLURM_STEP_NUM_TASKS: '2' })).toEqual(both.toReversed());
  expect(tried({ PMIX_RANK: '0', SLURM_STEP_NUM_TASKS: '2' })).toEqual(both);
});

it("prefers a loaded module to the system's library, and a named library to both", () => {
  const module = folderOf({ 'libmpi.so.12': '' });
  const env = { PMIX_RANK: '0', LD_LIBRARY_PATH: `${folderOf()}::${module}` };
  expect(candidateLibraries(env).slice(0, 2)).toEqual([`${module}/libmpi.so.12`, 'libmpi.so.40']);
  expect(candidateLibraries({ ...env, ERGODE_MPI_LIBRARY: 'mine.so' })).toEqual(['mine.so']);
});
