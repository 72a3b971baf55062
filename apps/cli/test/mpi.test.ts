import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { resumeRun, runExperiment } from '@ergode/runtime';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { builtInPlugins as plugins } from '../../../packages/runtime/test/toys';
import { bundleWithToys, scratchFolders } from '../../../packages/runtime/test/workspace';
import { type Launcher, MPI_NAMES, needMpi } from './mpi';

const folderOf = scratchFolders();
const average = { use: 'average', operator: 'constant', iterations: 1_000_000 };
const NOTE_PID = ['sh', '-c', 'echo $$ > "pid-$OMPI_COMM_WORLD_RANK$PMI_RANK"; exec "$@"', 'sh'];

let cli: string;
beforeAll(async () => {
  ({ cli } = await bundleWithToys(folderOf()));
});

const experimentFolder = (method: object) => folderOf({ 'e.json': JSON.stringify({ seed: 1, method }) });

function launch([program, args]: [string, string[]], cwd: string, env: object = {}) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  onTestFinished(() => void child.kill());
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return ended.then(([stdout, stderr, [status]]) => {
    return { stdout, stderr, status, errors: stderr.match(/^error: .*/gm) ?? [] };
  });
}

function ergode(mpi: Launcher, ranks: number, cwd: string, args: string, env?: object) {
  return launch(mpi.line(ranks, [...NOTE_PID, process.execPath, cli, ...args.split(' '), '--mpi']), cwd, env);
}

/** With a checkpoint after every step, the run lasts until the test ends it. */
async function startLongRun(mpi: Launcher, threads: number) {
  const cwd = experimentFolder(average);
  const ended = ergode(mpi, 2, cwd, `run e.json --out run --checkpoint-every 0 --threads ${threads}`);
  const stored = join(cwd, 'run/checkpoints');
  const stepped = () => existsSync(stored) && readdirSync(stored).some((name) => Number(name.slice(5)) > 2);
  await vi.waitUntil(stepped, { timeout: 120_000, interval: 10 });
  return { cwd, ended, pids: [0, 1].map((rank) => Number(readFileSync(join(cwd, `pid-${rank}`), 'utf8'))) };
}

const stepsIn = (cwd: string) => readFileSync(join(cwd, 'run/trace.csv'), 'utf8').split('\n').length - 2;

/** Resumes for 50 more steps, in this process or on three ranks. */
async function expectResumable(cwd: string, mpi?: Launcher) {
  const set = [`method.iterations=${stepsIn(cwd) + 50}`];
  const { results } = mpi
    ? JSON.parse((await ergode(mpi, 3, cwd, `resume run --json --threads 1 --set ${set}`)).stdout)
    : await resumeRun(join(cwd, 'run'), { plugins, set });
  expect(results).toEqual((await runExperiment(join(cwd, 'e.json'), { plugins, set })).results);
}

describe.each(MPI_NAMES)('%s', (name) => {
  it.for([
    [3, 1, 'yield'],
    [2, 2, 'yield'],
    [2, 1, 'spin'],
  ] as const)('carries every collective on %i ranks of %i threads that %s', async ([ranks, threads, wait], context) => {
    const cwd = experimentFolder({ use: 'traffic' });
    const args = `run e.json --json --quiet --threads ${threads}`;
    const { stdout, stderr, status } = await ergode(needMpi(context, name), ranks, cwd, args, {
      ERGODE_MPI_WAIT: wait,
    });
    expect([status, stderr]).toEqual([0, '']);
    // It parses, so only one rank printed.
    const { results, usage } = JSON.parse(stdout);
    expect(results.wrong.value).toEqual(new Array(ranks * threads).fill(0));
    expect(results.visitors.value).toEqual([threads, threads]);
    expect(usage).toMatchObject({ threads: ranks * threads, mpi: { ranks } });
  });

  it('prints a refusal once, with status 2', async (context) => {
    const cwd = experimentFolder({ ...average, operator: { use: 'constant', value: 13 } });
    const { status, stdout, errors } = await ergode(needMpi(context, name), 2, cwd, 'run e.json --threads 1');
    expect([status, errors]).toEqual([2, [expect.stringContaining('That is unlucky.')]]);
    expect(stdout).not.toContain('mean');
  });

  it.for([
    ['gives-up', 2, /^error: rank 1: It did not converge\.$/],
    ['exits', 1, /^error: Rank 1 ended early, with status 3\.$/],
    ['exits', 2, /^error: rank 1: Thread 1 ended early, with status 3\.$/],
    ['skips', 1, /^error: The ranks are out of step/],
  ] as const)('ends the job when rank 1 %s, on %i threads', async ([fault, threads, message], context) => {
    const cwd = experimentFolder({ use: 'faulty', fault });
    const { status, errors } = await ergode(needMpi(context, name), 2, cwd, `run e.json --json --threads ${threads}`);
    expect([status, errors]).toEqual([1, [expect.stringMatching(message)]]);
  });

  it.for([1, 2])('ends the job when rank 1 is killed, on %i threads, and resumes', async (threads, context) => {
    const { cwd, ended, pids } = await startLongRun(needMpi(context, name), threads);
    process.kill(pids[1], 'SIGKILL');
    expect((await ended).status).toBeGreaterThan(0);
    expect(existsSync(join(cwd, 'run/result.json'))).toBe(false);
    await expectResumable(cwd);
  });

  it.for([
    ['SIGTERM', [0, 1], 2, 143],
    ['SIGUSR2', [1], 1, 143],
  ] as const)('checkpoints on %s to ranks %j of %i threads', async ([signal, ranks, threads, expected], context) => {
    const mpi = needMpi(context, name);
    const { cwd, ended, pids } = await startLongRun(mpi, threads);
    for (const rank of ranks) process.kill(pids[rank], signal);
    const { status, stderr, errors } = await ended;
    expect([status, errors, stderr.match(/Continue with `ergode resume run`/g)?.length]).toEqual([expected, [], 1]);
    expect(readdirSync(join(cwd, 'run/checkpoints'))).toContain(`step-${stepsIn(cwd)}`);
    await expectResumable(cwd, signal === 'SIGTERM' ? mpi : undefined);
  });

  it('ends the job when only rank 1 lacks the library', async (context) => {
    const script = '[ "$OMPI_COMM_WORLD_RANK$PMI_RANK" = 0 ] || export ERGODE_MPI_LIBRARY=libabsent.so; exec "$@"';
    const command = ['sh', '-c', script, 'sh', process.execPath, cli, 'run', 'e.json', '--mpi'];
    const { status, errors } = await launch(needMpi(context, name).line(2, command), experimentFolder(average));
    expect([status, errors]).toEqual([2, [expect.stringContaining('No MPI library could be loaded')]]);
  });

  it('runs a method that is not parallel on rank 0, and says so', async (context) => {
    const cwd = experimentFolder({ use: 'direct', by: 4 });
    const { stdout, status } = await ergode(needMpi(context, name), 2, cwd, 'run e.json --json --threads 1');
    const { results, warnings } = JSON.parse(stdout);
    expect([status, results.quotient.value]).toEqual([0, [0.25, 2]]);
    expect(warnings).toContain('The method "direct" runs in one process, so the other 1 stay idle.');
  });
});

it('refuses ranks that srun started but MPI does not see', async (context) => {
  const [program, args] = needMpi(context, 'MPICH').line(1, [
    'env',
    '-u',
    'PMI_SIZE',
    '-u',
    'PMI_FD',
    '-u',
    'PMI_RANK',
  ]);
  const line = [...args, 'SLURM_STEP_NUM_TASKS=4', 'ERGODE_MPI_LIBRARY=libmpich.so.12', process.execPath, cli];
  const { status, stderr } = await launch([program, [...line, 'run', 'e.json', '--mpi']], experimentFolder(average));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/started 4 ranks, but .* sees 1[^]*--mpi=pmix/)]);
});

describe('without MPI', () => {
  const run = (command: string, flags: string[], env?: object) =>
    launch([process.execPath, [command, 'run', 'e.json', '--json', ...flags]], experimentFolder(average), env);

  it('says what to install when there is no library', async () => {
    const { status, stderr } = await run(cli, ['--mpi'], { ERGODE_MPI_LIBRARY: 'libabsent.so' });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/No MPI library[^]*libabsent[^]*apt install/)]);
  });

  it('needs koffi for --mpi alone', async () => {
    const bare = folderOf();
    cpSync(dirname(cli), bare, { recursive: true, filter: (path) => !path.endsWith('node_modules') });
    const { status, stderr } = await run(join(bare, 'cli.js'), ['--mpi']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('needs the optional package koffi')]);
    expect((await run(join(bare, 'cli.js'), ['--threads', '1', '--set', 'method.iterations=5'])).status).toBe(0);
  });
});
