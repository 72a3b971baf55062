import { formatBytes } from '@ergode/report';
import { atMost, type Benchmark, figure, type Target } from '../benchmark';
import { runErgode, scalar, type Settings } from '../ergode';
import { neon } from '../systems';

interface Point {
  readonly keep: number;
  readonly stepSeconds: number;
  readonly bytes: number;
}

const SAMPLES_PER_ENTRY = 2.5;
/** Without initiators the vectors are full after these steps. */
const FILLING = 20;

/** Times full steps only, as the difference of two runs. A small trial vector hides nothing. */
async function measureAt(experiment: string, keep: number, steps: number): Promise<Point> {
  const sizes: Settings = {
    'method.compressor.keep': keep,
    'method.matrixCompressor.keep': SAMPLES_PER_ENTRY * keep,
    'method.trial.size': 100,
    'method.initiator': 0,
  };
  const short = await runErgode(experiment, 1, { ...sizes, 'method.iterations': FILLING });
  const long = await runErgode(experiment, 1, { ...sizes, 'method.iterations': FILLING + steps });
  if (scalar(long, 'samplesPerStep') < 0.9 * SAMPLES_PER_ENTRY * keep) throw new Error('The vectors did not fill.');
  return {
    keep,
    stepSeconds: (long.cost.cpuSeconds - short.cost.cpuSeconds) / steps,
    bytes: long.cost.peakMemoryBytes,
  };
}

export const scaling: Benchmark = {
  name: 'scaling',
  summary: 'Time and memory on neon as keep grows tenfold',
  async run() {
    const rows = [['Method', 'keep', 'ms a step', 'Peak memory']];
    const targets: Target[] = [];
    const ladders = [
      ['fri', neon.experiment, 4e7, [10_000, 100_000, 1_000_000]],
      ['subspace-iteration', 'apps/examples/neon-excited.yaml', 6e6, [10_000, 100_000]],
    ] as const;
    for (const [method, experiment, entries, keeps] of ladders) {
      let last: Point | undefined;
      for (const keep of keeps) {
        const point = await measureAt(experiment, keep, entries / keep);
        rows.push([method, `${keep}`, figure(1e3 * point.stepSeconds), formatBytes(point.bytes)]);
        if (last) {
          const rise = `${method}, keep ${keep} / ${last.keep}`;
          targets.push(atMost(`Time, ${rise}`, point.stepSeconds / last.stepSeconds, 13));
          targets.push(atMost(`Memory, ${rise}`, point.bytes / last.bytes, 10));
        }
        last = point;
      }
    }
    return { tables: [rows], targets };
  },
};
