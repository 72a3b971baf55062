import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatBytes } from '@ergode/report';
import { atMost, type Benchmark, figure } from '../benchmark';
import { runErgode, scalar } from '../ergode';
import type { Cost } from '../measure';
import { findFries, runFries } from '../peers/fries';
import { inTemporaryFolder } from '../programs';
import { neon } from '../systems';

const EXPERIMENT = 'apps/examples/neon-excited.yaml';
const STATES = 4;
const KEEP = 50_000;
const TRIAL_SIZE = 1000;
/** The difference of two runs leaves out the set-up, and the steps in which the vectors fill. */
const [SHORT, LONG] = [60, 260];

/** FRIES takes the first orbitals for the occupied ones, so both programs read a file in order of energy. */
async function writeIntegrals(folder: string): Promise<string> {
  const [experiment, fcidump] = [join(folder, 'neon.json'), join(folder, 'neon.fcidump')];
  const operator = { use: 'molecule', atoms: [['Ne', 0, 0, 0]], basis: neon.basis, frozen: 1 };
  writeFileSync(experiment, JSON.stringify({ method: { use: 'hartree-fock', operator, write: fcidump } }));
  await runErgode(experiment, 1);
  return fcidump;
}

function nanoseconds(short: Cost, long: Cost): number {
  return (1e9 * (long.cpuSeconds - short.cpuSeconds)) / ((LONG - SHORT) * STATES * KEEP);
}

export const fries: Benchmark = {
  name: 'fries',
  summary: 'Time for each Hamiltonian sample in subspace iteration on four states of neon, against FRIES',
  async run() {
    const program = findFries();
    return inTemporaryFolder(async (folder) => {
      const fcidump = await writeIntegrals(folder);
      const sizes = {
        'method.operator.file': fcidump,
        'method.states': STATES,
        'method.compressor.keep': KEEP,
        'method.matrixCompressor.keep': KEEP,
        'method.trial.size': TRIAL_SIZE,
      };
      const ourShort = await runErgode(EXPERIMENT, 1, { ...sizes, 'method.iterations': SHORT });
      const ours = await runErgode(EXPERIMENT, 1, { ...sizes, 'method.iterations': LONG });
      const settings = {
        fcidump,
        states: STATES,
        keep: KEEP,
        trialSize: TRIAL_SIZE,
        timeStep: scalar(ours, 'timeStep'),
      };
      const theirShort = await runFries(program, { ...settings, iterations: SHORT });
      const theirs = await runFries(program, { ...settings, iterations: LONG });

      const energies = ours.document.results.energy.value as number[];
      if (!energies.every((energy, j) => Math.abs(energy - theirs.energies[j]) < 0.005)) {
        throw new Error(
          `The programs solved different problems: ${energies.join(', ')} against ${theirs.energies.join(', ')}.`,
        );
      }
      const times = [nanoseconds(ourShort.cost, ours.cost), nanoseconds(theirShort.cost, theirs.cost)];
      const row = (name: string, time: number, { peakMemoryBytes }: Cost, values: number[]): string[] => [
        name,
        figure(time),
        formatBytes(peakMemoryBytes),
        values.map((value) => value.toFixed(4)).join(' '),
      ];
      return {
        tables: [
          [
            ['Program', 'ns a sample', 'Peak memory', 'Energies'],
            row('Ergode', times[0], ours.cost, energies),
            row('FRIES', times[1], theirs.cost, theirs.energies),
          ],
        ],
        targets: [atMost('Time for each sample, Ergode / FRIES', times[0] / times[1], 1 / 3)],
        notes: [
          `Ergode took ${scalar(ours, 'samplesPerStep')} samples a step, and FRIES was asked for ${STATES * KEEP}.`,
        ],
      };
    });
  },
};
