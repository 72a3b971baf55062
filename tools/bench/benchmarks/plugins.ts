import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { median } from 'simple-statistics';
import { atMost, type Benchmark, figure } from '../benchmark';
import { runErgode, scalar } from '../ergode';
import { inTemporaryFolder } from '../programs';
import { neon } from '../systems';

const STARTS = 15;
const TINY = 'method: { use: davidson, operator: { use: matrix, rows: [[2, 1], [1, 2]] } }\n';

/** Settings such as NODE_EXTRA_CA_CERTS slow every start of Node, which would flatter the ratio. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')));

function milliseconds(cwd: string, args: readonly string[]): number {
  const start = performance.now();
  execFileSync(process.execPath, args, { cwd, env, stdio: 'ignore' });
  return performance.now() - start;
}

export const startUp: Benchmark = {
  name: 'start-up',
  summary: 'Wall time of a tiny experiment, against a bare Node start',
  run: () =>
    inTemporaryFolder(async (folder) => {
      writeFileSync(join(folder, 'tiny.yaml'), TINY);
      writeFileSync(join(folder, 'empty.mjs'), '');
      const run = [resolve(process.env.ERGODE_CLI || 'dist/cli.js'), 'run', 'tiny.yaml'];
      const commands: [string, string[]][] = [
        ['node, with an empty module', ['empty.mjs']],
        ['ergode run, with its folder and report', run],
        ['ergode run --json --threads 1', [...run, '--json', '--threads', '1']],
      ];
      const rounds = Array.from({ length: STARTS }, () => commands.map(([, args]) => milliseconds(folder, args)));
      const times = commands.map((_, k) => median(rounds.map((round) => round[k])));
      const rows = commands.map(([label], k) => [label, figure(times[k]), figure(times[k] / times[0])]);
      return {
        tables: [[['Command', `Median of ${STARTS}, ms`, 'Bare starts'], ...rows]],
        targets: [atMost('A tiny run / a bare start', times[1] / times[0], 10)],
      };
    }),
};

export const outsidePlugin: Benchmark = {
  name: 'outside-plugin',
  summary: "The neon example with the scaffold's compressor in plain JavaScript, against the built-in one",
  async run() {
    const builtIn = await runErgode(neon.experiment, 1);
    const outside = await runErgode(neon.experiment, 1, {
      plugins: JSON.stringify([resolve('apps/cli/templates/compressor/index.js')]),
      'method.compressor.use': 'my-component',
      'method.matrixCompressor.use': 'my-component',
    });
    const rows = Object.entries({ pivotal: builtIn, 'plain JavaScript': outside }).map(([label, run]) => [
      label,
      figure(run.cost.cpuSeconds),
      scalar(run, 'energy').toFixed(6),
      figure(scalar(run, 'energy', 'error')),
    ]);
    return {
      tables: [[['Both compressors', 'CPU s', 'Energy', 'Error'], ...rows]],
      targets: [atMost('CPU time, outside / built-in', outside.cost.cpuSeconds / builtIn.cost.cpuSeconds, 2)],
    };
  },
};
