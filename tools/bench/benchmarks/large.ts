import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { formatBytes } from '@ergode/report';
import { atLeast, atMost, type Benchmark, figure, mustHold, Skip } from '../benchmark';
import { type ErgodeRun, runCommand } from '../ergode';
import { inTemporaryFolder } from '../programs';

const GIB = 2 ** 30;
const MOST_MEMORY = 12 * GIB;
const [STOP, END] = [13, 14];

/** Thirteen million states, and no initiators, so that the vectors fill in a few steps. */
const experiment = {
  seed: 1,
  method: {
    use: 'subspace-iteration',
    operator: { use: 'heisenberg', size: [4, 7], up: 10 },
    states: 16,
    compressor: { use: 'systematic', keep: 5_500_000 },
    matrixCompressor: { use: 'systematic', keep: 500_000 },
    initiator: 0,
    iterations: END,
    burnIn: 0,
  },
};

const storedBytes = ({ document }: ErgodeRun): number => document.usage.checkpoints?.lastBytes ?? 0;

function row(label: string, run: ErgodeRun): string[] {
  const { wallSeconds, cpuSeconds, peakMemoryBytes } = run.cost;
  const saving = run.document.usage.checkpoints;
  const sizes = [peakMemoryBytes, storedBytes(run)].map(formatBytes);
  return [
    label,
    figure(wallSeconds),
    figure(cpuSeconds),
    ...sizes,
    saving ? figure(saving.seconds / saving.count) : '',
  ];
}

export const large: Benchmark = {
  name: 'large',
  summary: 'Vectors above 4 GiB in one process: stop, resume, and compare with an unbroken run',
  async run() {
    if (totalmem() < 18 * GIB) throw new Skip('This needs 18 GiB of memory, and 10 GB of disk.');
    return inTemporaryFolder(async (folder) => {
      const [file, out] = [join(folder, 'large.json'), join(folder, 'run')];
      writeFileSync(file, JSON.stringify(experiment));
      const ergode = (args: string[], threads: number, iterations: number): Promise<ErgodeRun> => {
        console.error(`Ergode ${args[0]}s to step ${iterations}`);
        const flags = ['--threads', `${threads}`, '--checkpoint-every', '3600'];
        return runCommand([...args, ...flags], { 'method.iterations': iterations });
      };
      const outcome = ({ document }: ErgodeRun): unknown => [document.results, readFileSync(join(out, 'trace.csv'))];

      const whole = await ergode(['run', file, '--out', out], 2, END);
      const expected = outcome(whole);
      rmSync(out, { recursive: true });
      const stopped = await ergode(['run', file, '--out', out], 2, STOP);
      const resumed = await ergode(['resume', out], 1, END);
      const peak = Math.max(...[whole, stopped, resumed].map(({ cost }) => cost.peakMemoryBytes));
      const restarted = resumed.document.warnings.some((warning) => warning.includes('damaged'));
      return {
        tables: [
          [
            ['Run', 'Wall s', 'CPU s', 'Peak memory', 'Checkpoint', 's to write it'],
            row(`${END} steps on two threads`, whole),
            row(`${STOP} steps on two threads`, stopped),
            row(`Resumed to step ${END} on one`, resumed),
          ],
        ],
        targets: [
          atLeast('The stored vectors, GiB', storedBytes(stopped) / GIB, 4),
          atMost('Peak memory, GiB', peak / GIB, MOST_MEMORY / GIB),
          mustHold('The checkpoint was read', !restarted),
          mustHold('Identical results and traces', isDeepStrictEqual(outcome(resumed), expected)),
        ],
      };
    });
  },
};
