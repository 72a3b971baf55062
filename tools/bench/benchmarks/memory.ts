import { formatBytes } from '@ergode/report';
import { atMost, type Benchmark } from '../benchmark';
import { estimatedMemory, runErgode, scalar, type Settings } from '../ergode';
import { neon } from '../systems';

interface Footprint {
  readonly bytes: number;
  readonly row: readonly string[];
}

const KEEP = 4000;
const SAMPLES = 10_000;

async function footprint(label: string, threads: number, settings: Settings = {}): Promise<Footprint> {
  const run = await runErgode(neon.experiment, threads, settings);
  const estimate = await estimatedMemory(neon.experiment, settings);
  const bytes = run.cost.peakMemoryBytes;
  return { bytes, row: [label, `${threads}`, `${scalar(run, 'dimension')}`, formatBytes(bytes), estimate] };
}

/** The trial vector is small, so that it hides nothing. Without initiators the vector fills in a few steps. */
function shortRun(scale: number, frozen: number): Promise<Footprint> {
  return footprint(`keep ${KEEP * scale}, ${SAMPLES * scale} samples`, 1, {
    'method.operator.frozen': frozen,
    'method.compressor.keep': KEEP * scale,
    'method.matrixCompressor.keep': SAMPLES * scale,
    'method.trial.size': 100,
    'method.initiator': 0,
    'method.iterations': 40,
  });
}

export const memory: Benchmark = {
  name: 'memory',
  summary: 'Peak memory of the neon example, and how it follows keep and the dimension',
  async run() {
    const example = [await footprint('The example', 1), await footprint('The example', 2)];
    const [smallest, middle, whole] = [await shortRun(1, 2), await shortRun(1, 1), await shortRun(1, 0)];
    const [tenfold, hundredfold] = [await shortRun(10, 0), await shortRun(100, 0)];
    const rows = [...example, smallest, middle, whole, tenfold, hundredfold].map(({ row }) => row);
    return {
      tables: [[['Run', 'Threads', 'Dimension', 'Peak memory', 'Estimate for one thread'], ...rows]],
      targets: [
        atMost('The example on one thread, MB', example[0].bytes / 1e6, 500),
        atMost('The example on two threads, MB', example[1].bytes / 1e6, 500),
        atMost('Largest sector / smallest, at equal sizes', whole.bytes / smallest.bytes, 1.5),
        atMost('100 times the sizes / 10 times', hundredfold.bytes / tenfold.bytes, 10),
      ],
    };
  },
};
