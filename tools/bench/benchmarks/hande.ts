import { formatBytes } from '@ergode/report';
import { atLeast, atMost, type Benchmark, figure } from '../benchmark';
import { findHande, type HandeSettings, sampleWithHande } from '../peers/hande';
import { efficiency, nanosecondsPerSample, sampleWithErgode, type Sampling } from '../sampling';
import { neon } from '../systems';

const shared = { walkers: 50_000, startingWalkers: 4200, coreSize: 2000, coreStart: 150, burnIn: 600 };

/** The best for each measure: see docs/benchmarks.md. */
const settings: readonly HandeSettings[] = [
  { ...shared, label: 'HANDE, fastest', generator: 'no_renorm', timeStep: 0.005, spawnCutoff: 1, steps: 1200 },
  {
    ...shared,
    label: 'HANDE, most efficient',
    generator: 'heat_bath_power_pitzer_ref',
    timeStep: 0.01,
    spawnCutoff: 0.01,
    steps: 3600,
  },
];

const columns: Record<string, (run: Sampling) => string> = {
  Program: ({ label }) => label,
  'Samples a step': ({ samplesPerStep }) => samplesPerStep.toFixed(0),
  Steps: ({ steps }) => `${steps}`,
  'CPU s': ({ cpuSeconds }) => figure(cpuSeconds),
  'ns a sample': (run) => figure(nanosecondsPerSample(run)),
  'Error, µEh': ({ error }) => figure(1e6 * error),
  Efficiency: (run) => figure(efficiency(run)),
  'From exact, µEh': ({ energy }) => figure(1e6 * (energy - neon.exact)),
  'Peak memory': ({ cost }) => formatBytes(cost.peakMemoryBytes),
};

export const hande: Benchmark = {
  name: 'hande',
  summary: 'Time for each Hamiltonian sample and statistical efficiency on neon, against HANDE',
  async run() {
    const program = findHande();
    const ours = await sampleWithErgode(neon);
    const peers: Sampling[] = [];
    for (const each of settings) peers.push(await sampleWithHande(program, neon, each));

    const runs = [ours, ...peers];
    const time = nanosecondsPerSample(ours) / Math.min(...peers.map(nanosecondsPerSample));
    const gain = efficiency(ours) / Math.max(...peers.map(efficiency));
    return {
      tables: [[Object.keys(columns), ...runs.map((run) => Object.values(columns).map((cell) => cell(run)))]],
      targets: [
        atMost("Time for each sample, Ergode / HANDE's best", time, 1 / 3),
        atLeast("Efficiency, Ergode / HANDE's best", gain, 20),
      ],
      notes: [
        'Steps and CPU seconds are those after the burn-in. Efficiency is 1 / (error² × CPU seconds), in Eh⁻² s⁻¹.',
        ...runs.flatMap(({ warnings }) => warnings),
      ],
    };
  },
};
