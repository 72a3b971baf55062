import { formatBytes } from '@ergode/report';
import { atMost, type Benchmark, figure } from '../benchmark';
import { runErgode } from '../ergode';
import type { Cost } from '../measure';
import { findPsi4, runPsi4 } from '../peers/psi4';
import { neon } from '../systems';

function row(program: string, energy: number, { cpuSeconds, peakMemoryBytes }: Cost): string[] {
  return [program, figure(cpuSeconds), energy.toFixed(9), formatBytes(peakMemoryBytes)];
}

export const davidson: Benchmark = {
  name: 'davidson',
  summary: "Exact full CI of neon's 6.7 million determinants, against Psi4's",
  async run() {
    const program = findPsi4();
    const ours = await runErgode('apps/examples/cases/projector/davidson-neon.yaml', 1);
    const peer = await runPsi4(program, { ...neon, method: 'fci', options: { freeze_core: true } });
    const [energy] = ours.document.results.energy.value as number[];
    return {
      tables: [
        [
          ['Program', 'CPU s', 'Energy', 'Peak memory'],
          row('Ergode', energy, ours.cost),
          row(`Psi4 ${peer.version}`, peer.energy, peer.cost),
        ],
      ],
      targets: [
        atMost('CPU time, Ergode / Psi4', ours.cost.cpuSeconds / peer.cost.cpuSeconds, 2),
        atMost('Peak memory, GB', ours.cost.peakMemoryBytes / 1e9, 3),
        atMost("Distance from Psi4's energy, microhartree", 1e6 * Math.abs(energy - peer.energy), 1),
      ],
    };
  },
};
