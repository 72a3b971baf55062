import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { resumeRun, runExperiment } from '@ergode/runtime';
import { describe, expect, test } from 'vitest';
import { FORMAT } from '../../../packages/runtime/src/folder/sealed-json';
import { scratchFolders } from '../../../packages/runtime/test/workspace';
import { dataFile, expectWithinErrors, plugins } from '../../../plugins/fri/test/run';
import { STORED_RUNS, WATER_FILE } from './stored-runs';

const fixtures = fileURLToPath(new URL('../fixtures', import.meta.url));
const folderOf = scratchFolders();

/** Writes the folders that the present format lacks. Those that exist stand for users' runs, and stay as they are. */
async function storeMissingRuns() {
  const root = join(fixtures, `format-${FORMAT}`);
  fs.mkdirSync(root, { recursive: true });
  if (!fs.existsSync(join(root, WATER_FILE))) fs.copyFileSync(dataFile(WATER_FILE), join(root, WATER_FILE));
  for (const [name, { method, stoppedAt }] of Object.entries(STORED_RUNS)) {
    const [out, file] = [join(root, name), join(root, `${name}.json`)];
    if (fs.existsSync(out)) continue;
    fs.writeFileSync(file, JSON.stringify({ seed: 1, method }));
    const stop = new AbortController();
    // The step after a checkpoint is taken before the request is seen.
    const onEvent = (event: any) =>
      void (event.type === 'checkpoint' && event.step === stoppedAt - 1 && stop.abort(name));
    const run = runExperiment(file, { plugins, out, checkpointSeconds: 0, onEvent, signal: stop.signal });
    await expect(run).rejects.toBe(name);
    fs.rmSync(file);
    fs.rmSync(join(out, 'checkpoints', `step-${stoppedAt - 1}`), { recursive: true });
  }
}

if (process.env.ERGODE_STORE_RUNS) await storeMissingRuns();

const formats = fs.readdirSync(fixtures).filter((name) => name.startsWith('format-'));

test('every format so far has its stored runs', () => {
  expect(formats.toSorted()).toEqual(Array.from({ length: FORMAT }, (_, i) => `format-${i + 1}`).sort());
  expect(fs.readdirSync(join(fixtures, `format-${FORMAT}`))).toEqual(expect.arrayContaining(Object.keys(STORED_RUNS)));
});

describe.each(formats)('%s', (format) => {
  const names = fs.readdirSync(join(fixtures, format)).filter((name) => name !== WATER_FILE);

  test.each(names)('%s goes on from its stored step to the right answer', async (name) => {
    const { stoppedAt, steps, exact, maxError } = STORED_RUNS[name];
    const root = folderOf();
    for (const each of [name, WATER_FILE])
      fs.cpSync(join(fixtures, format, each), join(root, each), { recursive: true });
    const readTrace = () => fs.readFileSync(join(root, name, 'trace.csv'), 'utf8');
    const stored = readTrace();

    const events: any[] = [];
    const { results, warnings, finished } = await resumeRun(join(root, name), {
      plugins,
      onEvent: (event) => events.push(event),
    });
    expect(finished).toBe(true);
    expect(events.find(({ type }) => type === 'progress')).toMatchObject({ firstStep: stoppedAt, done: false });
    expect(warnings.join('\n')).not.toMatch(/damaged|checkpoint|gap/);

    const trace = readTrace();
    expect(trace.startsWith(stored)).toBe(true);
    const [header, ...rows] = trace
      .trimEnd()
      .split('\n')
      .map((line) => line.split(','));
    const last = steps ?? events.findLast(({ type }) => type === 'progress').step;
    expect(rows.map((row) => [Number(row[0]), row.length])).toEqual(
      Array.from({ length: last }, (_, i) => [i + 1, header.length]),
    );

    for (const [result, value] of Object.entries(exact)) {
      if (maxError) expectWithinErrors(results[result] as any, value, maxError);
      else expect(results[result].value).toEqual([value].flat().map((each) => expect.closeTo(each, 7)));
    }
  });
});
