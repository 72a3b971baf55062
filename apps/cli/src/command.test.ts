import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { experimentSchema, wholeRegistry } from '@ergode/runtime';
import Ajv from 'ajv';
import { beforeAll, expect, it } from 'vitest';
import { version } from '../../../package.json';
import { bundleWithToys, scratchFolders } from '../../../packages/runtime/test/workspace';
import { openDisplay } from './display';
import { builtInPlugins } from './plugins';

const folderOf = scratchFolders();
const EXPERIMENT = 'seed: 1\nmethod:\n  use: average\n  operator: constant\n  iterations: 100\n';
let cli: string;
beforeAll(async () => {
  ({ cli } = await bundleWithToys(folderOf()));
});

function ergode(line: string, experiment = EXPERIMENT) {
  const cwd = folderOf({ 'e.yaml': experiment });
  return { cwd, ...spawnSync(process.execPath, [cli, ...line.split(' ')], { cwd, encoding: 'utf8' }) };
}

it('prints a summary and writes a folder under runs/', () => {
  const { status, stdout, stderr, cwd } = ergode('run e.yaml --threads 1');
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/mean {2}\d\.\d{3} ± 0\.022 hartree/);
  const folder = /folder +(runs.e-\d{8}-\d{6})/.exec(stdout)![1];
  expect(readdirSync(join(cwd, folder)).sort()).toEqual([
    'checkpoints',
    'experiment.yaml',
    'report.html',
    'result.json',
    'run.json',
    'trace.csv',
  ]);
});

it('prints only JSON with --json, and writes nothing', () => {
  const { status, stdout, cwd } = ergode('run e.yaml --json --threads 2 --set seed=3 --set method.scale=times');
  expect(status).toBe(0);
  const document = JSON.parse(stdout);
  expect(document).toMatchObject({
    format: 1,
    version,
    seed: 3,
    results: { exact: { value: 2 } },
    usage: { threads: 2 },
  });
  expect(document.usage.cpuSeconds).toBeGreaterThan(document.usage.setupCpuSeconds);
  expect(readdirSync(cwd)).toEqual(['e.yaml']);
});

it('refuses bad input with status 2, a line and no folder', () => {
  const { status, stdout, stderr, cwd } = ergode('run e.yaml --threads 2', EXPERIMENT.replace('constant', 'konstant'));
  expect([status, stdout, readdirSync(cwd)]).toEqual([2, '', ['e.yaml']]);
  expect(stderr).toBe(
    'error: e.yaml:4: method.operator: Unknown operator "konstant".\n' +
      '  Did you mean "constant"? These fit here: constant, stored, total.\n',
  );
});

it('prints the result and exits 1 when a file cannot be written', () => {
  const { status, stdout, stderr } = ergode('run e.yaml --json --threads 1', 'method: { use: direct, save: e.yaml/x }');
  expect([status, JSON.parse(stdout).results.quotient.value]).toEqual([1, [1, 2]]);
  expect(stderr).toMatch(/^warning: Take care.\nerror: The file .* could not be written/);
});

it.each<[string, number, RegExp]>([
  ['--version', 0, new RegExp(`^${version}\n$`)],
  ['--help', 0, /run .*validate .*list .*describe .*schema /s],
  ['validate e.yaml --set method.memory=1e8', 0, /valid.*180 MB/],
  ['list operators', 0, /^operator: .*\n {2}constant +A fixed number\n/],
  ['describe constant', 0, /^operator\/constant.*value \(default 1\): a number.*scale\/constant/s],
  ['schema', 0, /"operator.stored"/],
  ['run e.yaml --threads 0', 2, /1 or more/],
  ['run e.yaml --checkpoint-every soon', 2, /number of seconds/],
  ['resume absent --threads 1', 2, /absent: There is no such folder/],
  ['run e.yaml --jsno', 2, /Did you mean --json/],
  ['run absent.yaml --threads 2', 2, /absent.yaml: .*no such file/],
  ['describe averag', 2, /Did you mean "average"/],
  ['run e.yaml --threads 1 --set method=faulty --set method.fault=gives-up', 1, /^error: It did not converge.\n$/],
])('ergode %s exits %i', (line, expected, pattern) => {
  const { status, stdout, stderr } = ergode(line);
  expect(status).toBe(expected);
  expect(expected === 0 ? stdout : stderr).toMatch(pattern);
});

it('stops at its time limit with status 0, and resumes', () => {
  const { status, stderr, cwd } = ergode('run e.yaml --out run --threads 1 --time-limit 0.001s');
  expect([status, existsSync(join(cwd, 'run/result.json'))]).toEqual([0, false]);
  expect(stderr).toMatch(/time limit stopped the run at step 1 of 100.*ergode resume run/s);
  const flags = ['--json', '--threads', '2', '--time-limit', '1h'];
  const resumed = spawnSync(process.execPath, [cli, 'resume', 'run', ...flags], { cwd, encoding: 'utf8' });
  expect(JSON.parse(resumed.stdout).results).toEqual(
    JSON.parse(ergode('run e.yaml --json --threads 1').stdout).results,
  );
});

it('gives a log few and plain lines, and none when quiet', async () => {
  const linesOf = async (quiet: boolean) => {
    const lines: string[] = [];
    const display = await openDisplay({ write: (line: string) => lines.push(line) } as any, quiet);
    const estimate = { name: 'energy', value: -1.23456, error: 0.012 };
    for (let step = 0; step < 50; step++)
      display.show({ type: 'progress', step, firstStep: 0, total: 50, done: false, seconds: step, estimate });
    return lines;
  };
  expect(await linesOf(false)).toEqual(
    [10, 20, 40].map((n) => `step ${n}/50, ${50 - n} s left, energy -1.235 ± 0.012\n`),
  );
  expect(await linesOf(true)).toEqual([]);
});

it('the built-in plugins give a valid JSON Schema', async () => {
  const matches = new Ajv({ allowUnionTypes: true }).compile(experimentSchema(await wholeRegistry(builtInPlugins)));
  const method = {
    use: 'fri',
    operator: { use: 'fcidump', file: 'a' },
    compressor: { use: 'pivotal', keep: 9 },
    iterations: 9,
  };
  expect(matches({ method })).toBe(true);
  expect(matches({ method: { ...method, operator: method.compressor } })).toBe(false);
});
