import { formatBytes } from '@ergode/report';
import { atMost, type Benchmark, figure } from '../benchmark';
import { runCommand } from '../ergode';
import { inTemporaryFolder } from '../programs';
import { neon, sizes, TENFOLD } from '../systems';

/** Long enough for two checkpoints at the default interval, and the one at the end. */
const SECONDS = 130;
const INTERVAL = 60;

export const checkpoints: Benchmark = {
  name: 'checkpoints',
  summary: 'What checkpoints add to neon with 500,000 samples a step, at the default interval',
  async run() {
    const settings = { ...sizes(TENFOLD), 'method.iterations': 1e6, 'stop.time': SECONDS };
    const { document } = await inTemporaryFolder((out) =>
      runCommand(['run', neon.experiment, '--threads', '1', '--out', out], settings),
    );
    const { wallSeconds, checkpoints: written } = document.usage;
    if (!written || written.count < SECONDS / INTERVAL) throw new Error('The run wrote too few checkpoints.');
    const { count, seconds, lastBytes } = written;
    const heading = ['Wall s', 'Checkpoints', 'Size', 'ms each'];
    const row = [figure(wallSeconds), `${count}`, formatBytes(lastBytes), figure((1000 * seconds) / count)];
    return {
      tables: [[heading, row]],
      targets: [atMost('Time in checkpoints / the rest, %', (100 * seconds) / (wallSeconds - seconds), 2)],
    };
  },
};
