import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { deriveRandom } from '@ergode/numerics';
import { resumeAny, runAny } from '@ergode/runtime';
import { beforeAll, expect, it, vi } from 'vitest';
import { builtInPlugins as plugins } from '../../../packages/runtime/test/toys';
import { bundleWithToys, scratchFolders } from '../../../packages/runtime/test/workspace';
import { needMpi } from '../test/mpi';

const folderOf = scratchFolders();
const method = { use: 'average', operator: 'constant', iterations: 100 };
const mixed = { seed: 1, method, sweep: { 'method.operator.value': [1, 13, 2, 3, 4, 5] } };
/** With a checkpoint after every step, the last two points outlast any test. */
const long = { seed: 1, method, sweep: { 'method.iterations': [1, 2, 3, 4, 5, 6, 4000, 4001] } };
const folderWith = (experiment: object) => folderOf({ 'e.json': JSON.stringify(experiment) });
const tableOf = (out: string) => readFileSync(join(out, 'sweep.csv'), 'utf8');
const until = (condition: () => boolean) => vi.waitUntil(condition, { timeout: 120_000, interval: 2 });

let cli: string;
const tables = new Map<object, string>();
beforeAll(async () => {
  ({ cli } = await bundleWithToys(folderOf()));
  for (const experiment of [mixed, long]) {
    const out = folderOf();
    await runAny(experiment, { plugins, out });
    tables.set(experiment, tableOf(out).replace('experiment: ', 'e.json:1: '));
  }
});

function ergode(line: string) {
  const cwd = folderWith(mixed);
  return { cwd, ...spawnSync(process.execPath, [cli, ...line.split(' ')], { cwd, encoding: 'utf8' }) };
}

function start(line = (command: string[]): [string, string[]] => [command[0], command.slice(1)], ...flags: string[]) {
  const cwd = folderWith(long);
  const command = [process.execPath, cli, 'run', 'e.json', '--out', 'run', '--checkpoint-every', '0', ...flags];
  const child = spawn(...line(command), { cwd, stdio: 'ignore' });
  return { child, out: join(cwd, 'run'), ended: once(child, 'close') };
}

const isStepping = (out: string) => ['006', '007'].every((name) => existsSync(`${out}/points/${name}/checkpoints`));

it('prints the whole table, then the failure, and exits with 1', () => {
  const { status, stdout, stderr, cwd } = ergode('run e.json --out run --threads 2');
  expect(stdout).toMatch(/^Sweep of average: 6 points, 1 failed\n\n {2}point {2}value {2}status +mean \(hartree\)\n/);
  expect(stdout).toMatch(/5 +5 +finished +\d\.\d\d ± 0\.11\n/);
  expect([status, stderr]).toEqual([1, 'error: point 1: e.json:1: method.operator.value: That is unlucky. Try 14.\n']);
  expect(tableOf(join(cwd, 'run'))).toBe(tables.get(mixed));
});

it('prints one document with --json, and writes nothing', () => {
  const { status, stdout, cwd } = ergode('run e.json --json --threads 1 --set sweep.method.operator.value.1=null');
  expect([status, readdirSync(cwd)]).toEqual([0, ['e.json']]);
  expect(JSON.parse(stdout).points.map(({ results }) => results.exact.value)).toEqual([1, 2, 3, 4, 5]);
});

it('refuses a misspelt path, and validates every point', () => {
  expect(ergode('run e.json --threads 1 --set sweep.method.rat=[1]')).toMatchObject({ status: 2, stdout: '' });
  const { status, stdout, stderr } = ergode('validate e.json');
  expect([status, stdout]).toEqual([2, expect.stringContaining('has faults in 1 of its 6 points')]);
  expect(stderr).toMatch(/^error: point 1 {"method.operator.value":13}: e.json:1: /);
});

it('survives kill -9 at random moments', async () => {
  const random = deriveRandom(1, 'kills');
  for (let kill = 0; kill < 3; kill++) {
    const { child, out, ended } = start(undefined, '--threads', `${1 + (kill % 2)}`);
    try {
      await until(() => existsSync(kill === 0 ? `${out}/run.json` : `${out}/points/00${3 * kill}`));
      await setTimeout(30 * random.uniform());
    } finally {
      child.kill('SIGKILL');
    }
    await ended;
    const finished = [0, 1, 2, 3, 4, 5].filter((point) => existsSync(`${out}/points/00${point}/result.json`));
    expect((await resumeAny(out, { plugins })).usage).toMatchObject({ pointsRun: 8 - finished.length });
    expect(tableOf(out)).toBe(tables.get(long));
  }
});

it('checkpoints the running points on a signal', async () => {
  const { child, out, ended } = start(undefined, '--threads', '2');
  try {
    await until(() => isStepping(out) && existsSync(`${out}/sweep.csv`) && /^5,.*finished/m.test(tableOf(out)));
  } finally {
    child.kill('SIGTERM');
  }
  expect(await ended).toEqual([143, null]);
  expect(tableOf(out).match(/stopped/g)).toHaveLength(2);
  const steps = readFileSync(`${out}/points/007/trace.csv`, 'utf8').split('\n').length - 2;
  expect(readdirSync(`${out}/points/007/checkpoints`)).toContain(`step-${steps}`);
  await resumeAny(out, { plugins });
  expect(tableOf(out)).toBe(tables.get(long));
});

it('deals points to ranks that have threads, and only rank 0 prints', (context) => {
  const cwd = folderWith(mixed);
  const command = [process.execPath, cli, 'run', 'e.json', '--mpi', '--json', '--out', 'run', '--threads=2'];
  const { status, stdout, stderr } = spawnSync(...needMpi(context).line(2, command), { cwd, encoding: 'utf8' });
  expect([status, stderr.match(/unlucky/g)]).toEqual([1, ['unlucky']]);
  expect(JSON.parse(stdout).usage).toMatchObject({ ranks: 2, threads: 4, pointsRun: 6 });
  expect(tableOf(join(cwd, 'run'))).toBe(tables.get(mixed));
});

it('stops every rank when a signal reaches one', async (context) => {
  const mpi = needMpi(context, 'MPICH');
  const { child, out, ended } = start((command) => mpi.line(2, command), '--mpi', '--threads', '1');
  try {
    await until(() => isStepping(out));
    const holderOf = (folder: string) => JSON.parse(readFileSync(join(out, folder, 'lock'), 'utf8')).pid;
    const others = ['points/006', 'points/007'].map(holderOf).filter((pid) => pid !== holderOf('.'));
    expect(others).toHaveLength(1);
    process.kill(others[0], 'SIGTERM');
    expect(await ended).toEqual([143, null]);
  } finally {
    child.kill();
  }
  expect(tableOf(out).match(/stopped/g)).toHaveLength(2);
  await resumeAny(out, { plugins });
  expect(tableOf(out)).toBe(tables.get(long));
});
