import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatBytes } from '@ergode/report';
import { atMost, type Benchmark, figure } from '../benchmark';
import { type ErgodeRun, runErgode, scalar } from '../ergode';
import type { Cost } from '../measure';
import { findPsi4, runPsi4 } from '../peers/psi4';
import { inTemporaryFolder } from '../programs';

const WATER = ['O 0 0 0', 'H 0 0.757 0.587', 'H 0 -0.757 0.587'];

/** Without symmetry, so that nothing is saved. It has 104 functions in cc-pVTZ. */
const FORMYL_FLUORIDE = ['C 0 0 0', 'O 1.18 0 0', 'F -0.72 1.13 0', 'H -0.66 -0.87 0.05'];

function runHartreeFock(atoms: readonly string[], write?: string): Promise<ErgodeRun> {
  return inTemporaryFolder((folder) => {
    const operator = { use: 'molecule', atoms: { file: 'atoms.xyz' }, basis: 'cc-pvtz' };
    writeFileSync(join(folder, 'atoms.xyz'), [atoms.length, '', ...atoms].join('\n'));
    writeFileSync(
      join(folder, 'run.json'),
      JSON.stringify({ seed: 1, method: { use: 'hartree-fock', operator, write } }),
    );
    return runErgode(join(folder, 'run.json'), 1);
  });
}

function row(what: string, energy: number, cost: Cost): string[] {
  return [what, figure(cost.cpuSeconds), energy.toFixed(8), formatBytes(cost.peakMemoryBytes)];
}

export const hartreeFock: Benchmark = {
  name: 'hartree-fock',
  summary: "The whole command in cc-pVTZ against Psi4's SCF with exact integrals",
  async run() {
    const program = findPsi4();
    const table = [['Run', 'CPU s', 'Energy', 'Peak memory']];
    const compare = async (name: string, atoms: readonly string[]): Promise<{ ratio: number; gap: number }> => {
      const ours = await runHartreeFock(atoms);
      // Psi4 would otherwise start with fitted integrals.
      const options = { df_scf_guess: false, d_convergence: 1e-8 };
      const peer = await runPsi4(program, { geometry: atoms.join('\n'), basis: 'cc-pvtz', method: 'scf', options });
      table.push(
        row(`${name}, ${scalar(ours, 'basisFunctions')} functions: Ergode`, scalar(ours, 'energy'), ours.cost),
        row(`${name}: Psi4 ${peer.version}`, peer.energy, peer.cost),
      );
      return {
        ratio: ours.cost.cpuSeconds / peer.cost.cpuSeconds,
        gap: Math.abs(scalar(ours, 'energy') - peer.energy),
      };
    };
    const water = await compare('Water', WATER);
    const large = await compare('HFCO', FORMYL_FLUORIDE);
    const exported = await runHartreeFock(FORMYL_FLUORIDE, 'out.fcidump');
    table.push(row('HFCO: Ergode, transformed and written', scalar(exported, 'energy'), exported.cost));
    return {
      tables: [table],
      targets: [
        atMost('CPU time on water, Ergode / Psi4', water.ratio, 3),
        atMost('CPU seconds for HFCO, transformed and written', exported.cost.cpuSeconds, 60),
        atMost('Largest difference in energy, µEh', 1e6 * Math.max(water.gap, large.gap), 2),
      ],
    };
  },
};
