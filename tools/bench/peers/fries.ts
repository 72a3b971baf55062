import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Registry, serialCommunicator, type SparseColumns, sparseColumns } from '@ergode/kernel';
import { determinantsPlugin } from '@ergode/plugin-determinants';
import { fcidumpPlugin } from '@ergode/plugin-fcidump';
import { selectStates } from '@ergode/projector';
import { memoryFile, testContext } from '@ergode/testkit';
import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';
import { type Cost, measure } from '../measure';
import { findPeer, inTemporaryFolder } from '../programs';

export interface FriesSettings {
  /** In D2h, with the occupied orbitals first. */
  readonly fcidump: string;
  readonly states: number;
  /** Entries kept, and also Hamiltonian samples, for each state. */
  readonly keep: number;
  readonly trialSize: number;
  readonly timeStep: number;
  readonly iterations: number;
}

/** One Open MPI process needs neither a daemon nor a socket. */
const NO_NETWORK = ['OMPI_MCA_btl=self', 'OMPI_MCA_ess_singleton_isolated=1', 'OMPI_MCA_oob_tcp_if_include=lo'];

export function findFries(): string {
  return findPeer({
    variable: 'FRIES',
    files: ['subsp_mol'],
    source: 'FRIES is at https://github.com/sgreene8/FRIES.',
  });
}

function determinantsOf(path: string): SparseColumns {
  const registry = new Registry([fcidumpPlugin, determinantsPlugin]);
  const [reader] = registry.components('operator');
  const [adapter] = registry.route(reader, sparseColumns) ?? [];
  const context = testContext();
  const system = reader.create({ file: memoryFile(path, readFileSync(path)), frozen: 0 }, context);
  return adapter.adapt(system, context) as SparseColumns;
}

/** Writes the trial vectors that Ergode would choose, and gives the lowest one's energy. */
function writeTrials({ fcidump, states, trialSize }: FriesSettings, folder: string): number {
  const operator = determinantsOf(fcidump);
  const { keyWords } = operator;
  const trial = selectStates(operator, serialCommunicator, { size: trialSize, roots: states, end: 'lowest' });
  // FRIES numbers the alpha orbitals from bit 0, and the beta orbitals straight after them.
  const numbers = Array.from({ length: trial.count }, (_, i) => {
    const orbitals = [...operator.formatState(trial.keys.subarray(i * keyWords, (i + 1) * keyWords))];
    const bits = ['u2', 'd2'].flatMap((filled) => orbitals.map((symbol) => +filled.includes(symbol)));
    return BigInt(`0b${bits.reverse().join('')}`);
  });
  trial.columns.forEach((values, state) => {
    const prefix = join(folder, `trial${String(state).padStart(2, '0')}`);
    writeFileSync(`${prefix}dets`, `${numbers.join('\n')}\n`);
    writeFileSync(`${prefix}vals`, `${values.join('\n')}\n`);
  });
  return trial.values[0];
}

/** The sum over the second half of a file of matrices, one row in each line. */
function lateSum(path: string, size: number): Matrix {
  const rows = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(',').map(Number));
  const matrices = Array.from(
    { length: rows.length / size },
    (_, step) => new Matrix(rows.slice(step * size, (step + 1) * size)),
  );
  return matrices.slice(matrices.length / 2).reduce((sum, matrix) => sum.add(matrix));
}

/** Subspace iteration with initiators, on one process. */
export function runFries(program: string, settings: FriesSettings): Promise<{ cost: Cost; energies: number[] }> {
  const { states, keep } = settings;
  return inTemporaryFolder(async (folder) => {
    const shift = writeTrials(settings, folder);
    const flags = {
      fcidump_path: settings.fcidump,
      point_group: 'D2h',
      trial_vecs: join(folder, 'trial'),
      num_trial: states,
      vec_nonz: keep,
      max_dets: Math.max(3e6, 10 * states * keep),
      max_iter: settings.iterations,
      epsilon: settings.timeStep,
      initiator: 1,
      restart_int: 10,
      ham_shift: shift,
      out_format: 'txt',
      result_dir: `${folder}/`,
    };
    console.error(`Running FRIES for ${settings.iterations} steps`);
    const options = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
    const { cost } = await measure('env', [...NO_NETWORK, program, ...options], folder);
    const [overlaps, elements] = ['d_mat.txt', 'h_mat.txt'].map((name) => lateSum(join(folder, name), states));
    const { realEigenvalues } = new EigenvalueDecomposition(solve(overlaps, elements));
    return { cost, energies: realEigenvalues.map((value) => shift + value).sort((a, b) => a - b) };
  });
}
