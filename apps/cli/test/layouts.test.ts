import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { scratchFolders } from '../../../packages/runtime/test/workspace';
import { casesFolder, command } from './built-command';
import { findLauncher, type Launcher, needMpi } from './mpi';

interface Layout {
  threads?: number;
  mpi?: Launcher;
  ranks?: number;
}

const folderOf = scratchFolders();
const anyMpi = findLauncher('Open MPI') ?? findLauncher('MPICH');
const [pair, pairName] = anyMpi
  ? [{ mpi: anyMpi, ranks: 2 }, '2 ranks']
  : [{ threads: 2 }, '2 threads, for want of MPI'];
const flagsOf = (settings: string[]) => settings.flatMap((setting) => ['--set', `method.${setting}`]);
const runOf = (name: string, settings: string[]) => ['run', join(casesFolder, `${name}.yaml`), ...flagsOf(settings)];

/** All that must not depend on the layout. */
function outcome(args: string[], { threads = 1, mpi, ranks = 1 }: Layout = {}) {
  const out = join(folderOf(), 'run');
  const line = [process.execPath, command, ...args, '--json', '--out', out, '--threads', `${threads}`];
  const [program, rest] = mpi ? mpi.line(ranks, [...line, '--mpi']) : [line[0], line.slice(1)];
  const { status, stdout, stderr } = spawnSync(program, rest, { encoding: 'utf8', timeout: 240_000 });
  expect(status, stderr).toBe(0);
  const { results, warnings, usage } = JSON.parse(stdout);
  expect(usage.threads).toBe(threads * ranks);
  return { results, warnings, trace: readFileSync(join(out, 'trace.csv'), 'utf8') };
}

function lastCheckpoint(out: string) {
  const names = existsSync(join(out, 'checkpoints')) ? readdirSync(join(out, 'checkpoints')) : [];
  return Math.max(0, ...names.map((name) => Number(name.slice('step-'.length)) || 0));
}

/** Starts a run on one thread that would last far too long, and kills it after a few steps. */
async function killed(args: string[]) {
  const out = join(folderOf(), 'run');
  const flags = ['--out', out, '--threads', '1', '--checkpoint-every', '0', '--quiet'];
  const child = spawn(process.execPath, [command, ...args, ...flags], { stdio: ['ignore', 'ignore', 'inherit'] });
  const closed = once(child, 'close');
  try {
    await vi.waitUntil(() => lastCheckpoint(out) >= 6 || child.exitCode !== null, { timeout: 240_000, interval: 5 });
  } finally {
    child.kill('SIGKILL');
  }
  expect(await closed).toEqual([null, 'SIGKILL']);
  const steps = lastCheckpoint(out);
  const manifest = JSON.parse(readFileSync(join(out, 'checkpoints', `step-${steps}`, 'manifest.json'), 'utf8'));
  return { out, steps, shards: manifest.contents.shards.length };
}

const trial = 'trial={use: selected-ci, size: 30}';
const ring = 'operator={use: heisenberg, size: [16]}';
const chain = 'operator={use: hubbard, size: [8], periodic: false, u: 4}';

describe.each([
  ['fri', 'projector/fri-water', 'iterations', [trial, 'operator.frozen=1', 'compressor.keep=300']],
  [
    'subspace-iteration',
    'projector/subspace-water',
    'iterations',
    [ring, trial, 'states=2', 'compressor.keep=1000', 'matrixCompressor={use: pivotal, keep: 5000}'],
  ],
  ['fciqmc', 'projector/fciqmc-water', 'iterations', ['trial=reference', 'walkers=6000', 'timeStep=0.01']],
  ['dmc', 'projector/dmc-coupled-oscillators', 'iterations', ['walkers=131', 'timeStep=0.2']],
  ['mcmc', 'mcmc/mixture-of-samplers', 'draws', ['chains=5', 'warmup=20']],
])('%s', (_, name, length, settings) => {
  let run: string[], resume: string[], expected: object;
  beforeAll(async () => {
    const { out, steps, shards } = await killed(runOf(name, [...settings, `${length}=100000`]));
    expect(shards).toBeGreaterThan(3);
    // The length is chosen now, so that steps remain however late the kill came.
    const ending = `${length}=${steps + 12}`;
    [run, resume] = [runOf(name, [...settings, ending]), ['resume', out, ...flagsOf([ending])]];
    expected = outcome(run);
  });

  test('has the bits of one thread on two', () => expect(outcome(run, { threads: 2 })).toEqual(expected));

  test('has them on 2 and 3 ranks', (context) => {
    const mpi = needMpi(context);
    expect(outcome(run, { mpi, ranks: 2 })).toEqual(expected);
    expect(outcome(run, { mpi, ranks: 3 })).toEqual(expected);
  });

  test(`has them when killed, and resumed on ${pairName}`, () => {
    expect(outcome(resume, pair)).toEqual(expected);
  });
});

test.each([
  [
    'a ladder, with fewer shards than ranks',
    'projector/fri-network-multinomial',
    ['iterations=20', 'ladder={keep: [30, 60]}'],
  ],
  ['fri-solve', 'projector/solve-drift', ['iterations=40', 'compressor.keep=30']],
  ['fri-exponential', 'projector/exponential-heisenberg', ['replicas=2', 'keepFull=true', 'at=[0.3]']],
  ['importance-sampling', 'mcmc/importance-improved', ['transitions=5', 'samples=700']],
  // The threads of these two write one vector in shared memory, which ranks must exchange instead.
  ['davidson', 'projector/davidson-water', [chain, 'states=1', 'tolerance=0.05']],
  ['selected-ci', 'projector/davidson-water', ['use=selected-ci', chain, 'states=1', 'size=600']],
])(`%s has the bits of one thread on ${pairName}`, (_, name, settings) => {
  const run = runOf(name, settings);
  expect(outcome(run, pair)).toEqual(outcome(run));
});
