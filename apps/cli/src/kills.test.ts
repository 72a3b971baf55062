import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { deriveRandom } from '@ergode/numerics';
import { resumeRun, runExperiment } from '@ergode/runtime';
import { beforeAll, expect, it, vi } from 'vitest';
import { builtInPlugins as plugins } from '../../../packages/runtime/test/toys';
import { bundleWithToys, scratchFolders } from '../../../packages/runtime/test/workspace';

const folderOf = scratchFolders();
const experiment = { seed: 1, method: { use: 'average', operator: 'constant', iterations: 20_000 } };
const traceOf = (out: string) => readFileSync(join(out, 'trace.csv'), 'utf8');
const checkpointsOf = (out: string) => (existsSync(`${out}/checkpoints`) ? readdirSync(`${out}/checkpoints`) : []);
const isWriting = (out: string) => checkpointsOf(out).some((name) => name.endsWith('.partial'));
const until = (condition: () => boolean) => vi.waitUntil(condition, { timeout: 120_000, interval: 2 });

let cli: string;
let reference: unknown[];
beforeAll(async () => {
  ({ cli } = await bundleWithToys(folderOf()));
  const out = folderOf();
  reference = [(await runExperiment(experiment, { plugins, out })).results, traceOf(out)];
});

/** With a checkpoint after every step, the run lasts far longer than any test waits. */
function start(threads: number) {
  const cwd = folderOf({ 'e.json': JSON.stringify(experiment) });
  const flags = ['--out', 'run', '--checkpoint-every', '0', '--threads', `${threads}`];
  const child = spawn(process.execPath, [cli, 'run', 'e.json', ...flags], { cwd });
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  return { child, out: join(cwd, 'run'), ended: once(child, 'close').then(([status]) => ({ status, stderr })) };
}

async function expectResumable(out: string) {
  const { results, warnings } = await resumeRun(out, { plugins });
  expect([results, traceOf(out) === reference[1], warnings]).toEqual([reference[0], true, []]);
  expect(checkpointsOf(out).filter((name) => !/^step-\d+$/.test(name))).toEqual([]);
}

it('survives kill -9 at 20 random moments, some inside a checkpoint', async () => {
  const random = deriveRandom(1, 'kills');
  let midWrite = 0;
  for (let kill = 0; kill < 20; kill++) {
    const { child, out, ended } = start(kill % 3 === 0 ? 2 : 1);
    try {
      await until(() => existsSync(join(out, 'run.json')));
      await setTimeout(150 * random.uniform() ** 2);
      // Every fifth run is frozen again and again until it is caught writing.
      for (; kill % 5 === 0 && child.exitCode === null; child.kill('SIGCONT'), await setTimeout(3)) {
        child.kill('SIGSTOP');
        await setTimeout(20);
        if (isWriting(out)) break;
      }
    } finally {
      child.kill('SIGKILL');
    }
    expect((await ended).status).toBe(null);
    midWrite += Number(isWriting(out));
    await expectResumable(out);
  }
  expect(midWrite).toBeGreaterThanOrEqual(3);
});

it.each([
  ['SIGINT', 1, 130],
  ['SIGINT', 2, 130],
  ['SIGTERM', 2, 143],
] as const)('%s on %i threads leaves a checkpoint of the last step', async (signal, threads, status) => {
  const { child, out, ended } = start(threads);
  try {
    await until(() => checkpointsOf(out).some((name) => Number(name.slice(5)) > 20));
    await expect(resumeRun(out, { plugins })).rejects.toThrow(`in use by a live run: process ${child.pid}`);
  } finally {
    child.kill(signal);
  }
  expect(await ended).toEqual({ status, stderr: 'Stopped before the end. Continue with `ergode resume run`.\n' });
  expect(checkpointsOf(out)).toContain(`step-${traceOf(out).split('\n').length - 2}`);
  expect(readdirSync(out).sort()).toEqual([
    'checkpoints',
    'experiment.yaml',
    'report.html',
    'run.json',
    'trace.csv',
    'unfinished.json',
  ]);
  await expectResumable(out);
});
