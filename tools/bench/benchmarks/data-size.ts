import { formatBytes } from '@ergode/report';
import { atMost, type Benchmark, figure } from '../benchmark';
import { scalar } from '../ergode';
import { logisticRegression, samplePosterior } from '../posteriors';
import { inTemporaryFolder } from '../programs';

const ROWS = [10_000, 100_000];
/** Linear growth, with room for the larger data falling out of the cache. */
const MOST_GROWTH = 15;

interface Footprint {
  readonly setup: number;
  readonly gradients: number;
  readonly sampling: number;
  readonly bytes: number;
}

async function footprint(folder: string, rows: number): Promise<Footprint> {
  const run = await samplePosterior(folder, logisticRegression(folder, rows), { chains: 1, warmup: 200, draws: 200 });
  const { cpuSeconds, setupCpuSeconds: setup } = run.document.usage;
  return {
    setup,
    gradients: scalar(run, 'gradientEvaluations'),
    sampling: cpuSeconds - setup,
    bytes: run.cost.peakMemoryBytes,
  };
}

export const dataSize: Benchmark = {
  name: 'data-size',
  summary: 'Time and memory of a logistic regression on 10,000 and 100,000 rows of a CSV file',
  run: () =>
    inTemporaryFolder(async (folder) => {
      const [small, large] = [await footprint(folder, ROWS[0]), await footprint(folder, ROWS[1])];
      const growth = (of: (each: Footprint) => number): number => of(large) / of(small);
      const rows = [small, large].map(({ setup, gradients, sampling, bytes }, k) => [
        `${ROWS[k]}`,
        ...[setup, sampling, gradients, (1e9 * sampling) / gradients / ROWS[k]].map(figure),
        formatBytes(bytes),
      ]);
      return {
        tables: [
          [['Rows', 'Set-up, CPU s', 'Sampling, CPU s', 'Gradients', 'ns / gradient / row', 'Peak memory'], ...rows],
        ],
        targets: [
          atMost(
            'Set-up, 10 times the rows',
            growth(({ setup }) => setup),
            10,
          ),
          atMost(
            'Time of a gradient, 10 times the rows',
            growth(({ sampling, gradients }) => sampling / gradients),
            MOST_GROWTH,
          ),
          atMost(
            'Peak memory, 10 times the rows',
            growth(({ bytes }) => bytes),
            10,
          ),
        ],
      };
    }),
};
