import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { runExperiment } from '@ergode/runtime';
import { beforeAll, expect, it } from 'vitest';
import { builtInPlugins as plugins } from '../../../packages/runtime/test/toys';
import { bundleWithToys, scratchFolders } from '../../../packages/runtime/test/workspace';

const folderOf = scratchFolders();
const manual = readFileSync(new URL('../../../docs/clusters.md', import.meta.url), 'utf8');
const script = /```sh\n(#!\/bin\/bash\n[^]*?)```/.exec(manual)![1];

let cli: string;
beforeAll(async () => {
  ({ cli } = await bundleWithToys(folderOf()));
});

/** This srun starts one process without MPI, whose time is up after one step. */
const STAND_INS = {
  srun: `#!/bin/bash
while [ "$1" != ergode ]; do shift; done
for word in "\${@:2}"; do [ "$word" = --mpi ] || words+=("$word"); done
echo "srun $2" >> calls
exec "$NODE" "$CLI" "\${words[@]}" --threads 1 --time-limit 0.001s
`,
  scontrol: '#!/bin/sh\necho "scontrol $*" >> calls\n',
};

/** Runs the manual's job again for as long as it requeues itself, and once more. */
function queue(method: object) {
  const cwd = folderOf({ ...STAND_INS, 'job.sh': script, 'neon.yaml': JSON.stringify({ seed: 1, method }) });
  for (const name of Object.keys(STAND_INS)) chmodSync(join(cwd, name), 0o755);
  const PATH = `${cwd}${delimiter}${process.env.PATH}`;
  const env = { ...process.env, PATH, NODE: process.execPath, CLI: cli, SLURM_JOB_ID: '42' };
  const calls = () => readFileSync(join(cwd, 'calls'), 'utf8').trim().split('\n');
  const submit = () => spawnSync('bash', ['job.sh'], { cwd, env }).status;
  const statuses = [submit()];
  while (statuses.length < 10 && calls().at(-1)!.startsWith('scontrol')) statuses.push(submit());
  return { cwd, statuses, calls, submit };
}

it("the manual's Slurm script requeues itself until the run has finished", async () => {
  const { cwd, statuses, calls, submit } = queue({ use: 'average', operator: 'constant', iterations: 3 });
  expect([...statuses, submit()]).toEqual([0, 0, 0, 0]);
  expect(calls()).toEqual(['srun run', 'scontrol requeue 42', 'srun resume', 'scontrol requeue 42', 'srun resume']);
  const { results } = JSON.parse(readFileSync(join(cwd, 'neon/result.json'), 'utf8'));
  expect(results).toEqual((await runExperiment(join(cwd, 'neon.yaml'), { plugins })).results);
});

it('and leaves the queue when the run fails', () => {
  const { cwd, statuses, calls } = queue({ use: 'faulty', fault: 'gives-up' });
  expect(statuses).toEqual([0, 1]);
  expect(calls()).toEqual(['srun run', 'scontrol requeue 42', 'srun resume']);
  expect(existsSync(join(cwd, 'neon/result.json'))).toBe(false);
});
