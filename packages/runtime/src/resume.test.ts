import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { builtInPlugins as plugins } from '../test/toys';
import { scratchFolders } from '../test/workspace';
import { lockFolder } from './folder/lock';
import { readSealed, writeSealed } from './folder/sealed-json';
import { resumeRun, type RunEvent, runExperiment, UnsavedResult } from './index';

const folderOf = scratchFolders();
const EXPERIMENT = 'seed: 7\nmethod: { use: average, iterations: 30, operator: { use: stored, file: n.txt } }';
const read = (...path: string[]) => fs.readFileSync(join(...path), 'utf8');
const checkpointsOf = (out: string) => fs.readdirSync(join(out, 'checkpoints')).sort();

function prepare() {
  const root = folderOf({ 'e.yaml': EXPERIMENT, 'n.txt': '3' });
  return { root, file: join(root, 'e.yaml'), out: join(root, 'run') };
}

/** Runs with a checkpoint after each step, and calls `action` after that of step 11. */
function runUntil(action: (out: string, stop: AbortController) => void) {
  const paths = prepare();
  const stop = new AbortController();
  const onEvent = (event: RunEvent) =>
    void (event.type === 'checkpoint' && event.step === 11 && action(paths.out, stop));
  const options = { plugins, out: paths.out, checkpointSeconds: 0, onEvent, signal: stop.signal };
  return { ...paths, ended: runExperiment(paths.file, options).catch((error) => error) };
}

/** A folder with the checkpoints of steps 11 and 12. */
async function stopped() {
  const run = runUntil((_, stop) => stop.abort('enough'));
  expect(await run.ended).toBe('enough');
  return run;
}

const unbroken = prepare();
const reference = await runExperiment(unbroken.file, { plugins, out: unbroken.out });

async function expectWhole(out: string, options = {}) {
  const document = await resumeRun(out, { plugins, ...options });
  expect([document.results, document.inputs]).toEqual([reference.results, reference.inputs]);
  expect(read(out, 'trace.csv')).toBe(read(unbroken.out, 'trace.csv'));
  expect(JSON.parse(read(out, 'result.json')).results).toEqual(reference.results);
  return document;
}

/** Every file and its contents. */
function snapshot(out: string) {
  const names = fs.readdirSync(out, { recursive: true, encoding: 'utf8' }).sort();
  return names.map((name) => [name, fs.statSync(join(out, name)).isFile() && read(out, name)]);
}

it('a stopped run goes on from its checkpoint, and keeps the one before', async () => {
  const { out } = await stopped();
  expect(checkpointsOf(out)).toEqual(['step-11', 'step-12']);
  const events: RunEvent[] = [];
  expect((await expectWhole(out, { onEvent: (event: RunEvent) => events.push(event) })).warnings).toEqual([]);
  expect(events.find(({ type }) => type === 'progress')).toMatchObject({ step: 12, firstStep: 12 });
  expect(checkpointsOf(out)).toEqual(['step-12', 'step-30']);
  await expectWhole(out);
  expect(checkpointsOf(out)).toEqual(['step-12', 'step-30']);
});

it('a finished run is lengthened, and its first result stays', async () => {
  const { file, out } = prepare();
  const first = await runExperiment(file, { plugins, out, set: ['method.iterations=9'] });
  await expectWhole(out, { set: ['method.iterations=30'] });
  expect(JSON.parse(read(out, 'result-step-9.json'))).toEqual(first);
  expect(read(out, 'experiment.yaml')).toMatch(/iterations: 30/);
});

it('a run goes on in a copy, and the old folder stays as it was', async () => {
  const { root, out } = await stopped();
  const before = snapshot(out);
  const copy = join(root, 'deeper/copy');
  await expect(resumeRun(out, { plugins, out: copy, set: ['seed=1'] })).rejects.toThrow(/cannot change/);
  expect(fs.existsSync(join(root, 'deeper'))).toBe(false);
  expect((await resumeRun(out, { plugins, out: copy })).results).toEqual(reference.results);
  expect(snapshot(out)).toEqual(before);
  await expectWhole(copy);
});

it('an input may move, with the folder or without it', async () => {
  const { root } = await stopped();
  const moved = `${root}-moved`;
  fs.renameSync(root, moved);
  fs.renameSync(join(moved, 'n.txt'), join(moved, 'm.txt'));
  await expect(resumeRun(join(moved, 'run'), { plugins })).rejects.toThrow(/n\.txt" cannot be read/);
  await expectWhole(join(moved, 'run'), { set: ['method.operator.file=../m.txt'] });
});

it('a resumed method writes its files where the first would have', async () => {
  const root = folderOf({ 'e.yaml': 'method: { use: direct, save: saved.txt }' });
  await runExperiment(join(root, 'e.yaml'), { plugins, out: join(root, 'a/b') });
  fs.rmSync(join(root, 'saved.txt'));
  await resumeRun(join(root, 'a/b'), { plugins });
  expect(read(root, 'saved.txt')).toBe('ab');
});

it('an option that a later version adds is no change', async () => {
  const { out } = await stopped();
  const record = readSealed<any>(join(out, 'run.json'));
  delete record.identity.method.memory;
  writeSealed(join(out, 'run.json'), record);
  fs.writeFileSync(join(out, 'experiment.yaml'), read(out, 'experiment.yaml').replace(/ *memory: 0\n/, ''));
  await expectWhole(out);
});

describe('damage', () => {
  const edit = (path: string, change: (bytes: Buffer) => Uint8Array | string) =>
    fs.writeFileSync(path, change(fs.readFileSync(path)));

  it.each<[string, string, (path: string) => void]>([
    ['a cut', 'part-0.bin', (path) => fs.truncateSync(path, fs.statSync(path).size - 1)],
    ['a flipped bit', 'part-0.bin', (path) => edit(path, (bytes) => bytes.with(-3, bytes.at(-3)! ^ 4))],
    ['the loss', 'part-0.bin', (path) => fs.rmSync(path)],
    ['a cut', 'manifest.json', (path) => fs.truncateSync(path, 40)],
    [
      'a changed digit',
      'manifest.json',
      (path) => edit(path, (bytes) => `${bytes}`.replace('"steps":12', '"steps":13')),
    ],
    ['the loss', 'manifest.json', (path) => fs.rmSync(path)],
  ])('%s of %s falls back to the checkpoint before', async (_, name, spoil) => {
    const { out } = await stopped();
    spoil(join(out, 'checkpoints/step-12', name));
    expect((await expectWhole(out)).warnings).toEqual([expect.stringMatching(/step 12 is damaged.*of step 11/)]);
    expect(checkpointsOf(out)).toEqual(['step-11', 'step-30']);
  });

  it('to both starts the run again', async () => {
    const { out } = await stopped();
    for (const name of checkpointsOf(out)) fs.truncateSync(join(out, 'checkpoints', name, 'part-0.bin'), 0);
    expect((await expectWhole(out)).warnings).toEqual([expect.stringMatching(/12 is damaged.*11 is damaged.*again/)]);
  });

  it('to the trace or the experiment costs no result', async () => {
    const { out } = await stopped();
    fs.truncateSync(join(out, 'trace.csv'), 50);
    fs.rmSync(join(out, 'experiment.yaml'));
    const { results, warnings } = await resumeRun(out, { plugins });
    expect([results, warnings]).toEqual([reference.results, [expect.stringMatching(/trace has been cut/)]]);
    expect(read(unbroken.out, 'trace.csv').split('\n')).toEqual(
      expect.arrayContaining(read(out, 'trace.csv').split('\n')),
    );
  });
});

describe.skipIf(!fs.existsSync('/dev/full'))('a checkpoint that cannot be written', () => {
  function fillDisk(out: string, step: number) {
    fs.mkdirSync(join(out, `checkpoints/step-${step}.partial`));
    fs.symlinkSync('/dev/full', join(out, `checkpoints/step-${step}.partial/part-0.bin`));
  }
  const block = (out: string, step: number) => fs.writeFileSync(join(out, `checkpoints/step-${step}.partial`), '');

  it.each([
    [fillDisk, /could not be written.*no space left on device.*step 11 is intact/],
    [block, /could not be written.*step 11 is intact/],
  ])('is an error that leaves the last good one', async (spoil, message) => {
    const { out, ended } = runUntil((folder) => spoil(folder, 12));
    expect(await ended).toMatchObject({ name: 'RunError', message: expect.stringMatching(message) });
    expect(checkpointsOf(out)).toEqual(['step-10', 'step-11']);
    await expectWhole(out);
  });

  it('does not lose the result of a run that has ended', async () => {
    const { out } = await stopped();
    const onEvent = ({ type }: RunEvent) => void (type === 'started' && fillDisk(out, 30));
    const error = await resumeRun(out, { plugins, onEvent }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UnsavedResult);
    expect(error.document.results).toEqual(reference.results);
  });
});

describe('is refused, and nothing is touched:', () => {
  const replace = (path: string, from: string, to: string) => fs.writeFileSync(path, read(path).replace(from, to));

  it.each<[string, string[], (out: string) => void, RegExp]>([
    ['another seed', ['seed=8'], () => {}, /cannot change "seed" from 7 to 8/],
    ['another option', ['method.tuning.rate=0.2'], () => {}, /cannot change "method.tuning.rate" from 0.5 to 0.2/],
    ['a new option', ['method.offset=ones'], () => {}, /cannot change "method.offset" from unset to "ones"/],
    ['another component', ['method.scale=times'], () => {}, /cannot change "method.scale/],
    ['fewer steps than were taken', ['method.iterations=5'], () => {}, /taken 12 steps/],
    ['an edited experiment', [], (out) => replace(join(out, 'experiment.yaml'), 'forward', 'reverse'), /tuning.order/],
    ['a changed input', [], (out) => replace(join(out, '../n.txt'), '3', '4'), /"..\/n.txt" has changed/],
    ['a newer record', [], (out) => replace(join(out, 'run.json'), '"format":1', '"format":2'), /has format 2/],
    [
      'a newer checkpoint',
      [],
      (out) => replace(join(out, 'checkpoints/step-12/manifest.json'), ':1,', ':2,'),
      /format 2/,
    ],
    ['a damaged record', [], (out) => replace(join(out, 'run.json'), '"seed":7', '"seed":8'), /record is damaged/],
    ['a folder with no run', [], (out) => fs.rmSync(join(out, 'run.json')), /not the folder of a run/],
  ])('%s', async (_, set, change, message) => {
    const { out } = await stopped();
    change(out);
    const before = snapshot(out);
    await expect(resumeRun(out, { plugins, set })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
    expect(snapshot(out)).toEqual(before);
  });
});

describe('the lock', () => {
  it('refuses a folder in use', async () => {
    let rival: Promise<unknown> | undefined;
    const { ended } = runUntil((out) => (rival = resumeRun(out, { plugins }).catch((error) => error.message)));
    expect((await ended).results).toEqual(reference.results);
    expect(await rival).toMatch(new RegExp(`in use by a live run: process ${process.pid}`));
  });

  it.each<[string, (own: any) => string]>([
    ['a dead process', (own) => JSON.stringify({ ...own, pid: spawnSync(process.execPath, ['-v']).pid })],
    ['a process whose number is in use again', (own) => JSON.stringify({ ...own, began: '1' })],
    ['a kill in the middle of writing it', () => ''],
  ])('of %s is not in the way', async (_, stale) => {
    let own;
    const { out, ended } = runUntil((folder) => (own = JSON.parse(read(folder, 'lock'))));
    await ended;
    fs.writeFileSync(join(out, 'lock'), stale(own));
    await expectWhole(out);
    expect(fs.existsSync(join(out, 'lock'))).toBe(false);
  });

  it('of another machine counts while its heart beats', async () => {
    const { out } = await stopped();
    const lock = join(out, 'lock');
    fs.writeFileSync(lock, JSON.stringify({ host: 'node-17', pid: 5 }));
    const heart = setInterval(() => fs.utimesSync(lock, new Date(), new Date()), 50);
    await expect(resumeRun(out, { plugins }))
      .rejects.toThrow(/process 5 on node-17/)
      .finally(() => clearInterval(heart));
    fs.utimesSync(lock, 0, 0);
    await expectWhole(out);
  });

  it('beats', async () => {
    const folder = folderOf();
    const release = await lockFolder(folder, folder);
    fs.utimesSync(join(folder, 'lock'), 0, 0);
    await vi.waitFor(() => expect(fs.statSync(join(folder, 'lock')).mtimeMs).toBeGreaterThan(0), { timeout: 60_000 });
    release();
  });
});
