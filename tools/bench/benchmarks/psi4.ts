import { formatBytes } from '@ergode/report';
import { atMost, type Benchmark, figure } from '../benchmark';
import { runErgode, scalar } from '../ergode';
import type { Cost } from '../measure';
import { findPsi4, runPsi4 } from '../peers/psi4';
import { neon } from '../systems';

function row(program: string, energy: number, cost: Cost): string[] {
  const distance = figure(1e3 * (energy - neon.exact));
  return [program, figure(cost.cpuSeconds), energy.toFixed(7), distance, formatBytes(cost.peakMemoryBytes)];
}

export const psi4: Benchmark = {
  name: 'psi4',
  summary: "The whole neon example against Psi4's exact full CI",
  async run() {
    const program = findPsi4();
    const ours = await runErgode(neon.experiment, 1);
    const { geometry, basis } = neon;
    const peer = await runPsi4(program, { geometry, basis, method: 'fci', options: { freeze_core: true } });
    if (!(Math.abs(peer.energy - neon.exact) < 1e-5)) {
      throw new Error(`Psi4 solved another problem: it gave ${peer.energy}, not ${neon.exact}.`);
    }
    const energy = scalar(ours, 'energy');
    return {
      tables: [
        [
          ['Program', 'CPU s', 'Energy', 'From exact, mEh', 'Peak memory'],
          row('Ergode', energy, ours.cost),
          row(`Psi4 ${peer.version}`, peer.energy, peer.cost),
        ],
      ],
      targets: [
        atMost('CPU time, Ergode / Psi4', ours.cost.cpuSeconds / peer.cost.cpuSeconds, 1 / 5),
        atMost('Distance from exact, mEh', 1e3 * Math.abs(energy - neon.exact), 0.1),
      ],
      notes: ours.document.warnings,
    };
  },
};
