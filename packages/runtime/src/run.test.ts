import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@ergode/kernel';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { builtInPlugins as plugins } from '../test/toys';
import { scratchFolders } from '../test/workspace';
import { type RunEvent, runExperiment, UnsavedResult } from './index';

const folderOf = scratchFolders();
const average = { use: 'average', operator: 'constant', iterations: 50 };
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

it('draws a seed that repeats the run', async () => {
  const first = await runExperiment({ method: average }, { plugins });
  const again = await runExperiment({ seed: first.seed, method: average }, { plugins });
  expect(again.results).toEqual(first.results);
  expect((await runExperiment({ method: average }, { plugins })).seed).not.toBe(first.seed);
});

it('warns of numbers that JSON cannot hold, and drops repeated warnings', async () => {
  const { results, warnings } = await runExperiment({ method: { use: 'direct', by: 0 } }, { plugins });
  expect(results.quotient).toEqual({ value: [null, 2], error: [null, 1] });
  expect(warnings).toEqual([
    'Take care.',
    expect.stringMatching(/value of "quotient".*Infinity/),
    expect.stringMatching(/error of "quotient".*NaN/),
  ]);
});

it('provides the machine and the files', async () => {
  const folder = folderOf({ 'e.yaml': 'method: { use: direct, save: new/out.txt }' });
  const { results } = await runExperiment(join(folder, 'e.yaml'), { plugins, memory: 3e9 });
  expect(results.memory.value).toBe(3e9);
  expect(read(folder, 'new/out.txt')).toBe('ab');
});

it('reports its stages in order, and stops on a signal', async () => {
  const stop = new AbortController();
  const events: RunEvent[] = [];
  const onEvent = (event: RunEvent) => {
    events.push(event);
    if (event.type === 'progress' && event.estimate) stop.abort('enough');
  };
  const endless = { method: { ...average, iterations: 1e15 } };
  await expect(runExperiment(endless, { plugins, onEvent, signal: stop.signal })).rejects.toBe('enough');
  expect(events.map(({ type }) => type)).toEqual(['status', 'started', 'progress', 'progress']);
  expect(events[3]).toMatchObject({ total: 1e15, estimate: { name: 'mean' } });
});

describe('a run folder', () => {
  const EXPERIMENT = 'method: { use: average, iterations: 50, operator: { use: stored, file: ../data/n.txt } }';

  it('holds the result, an exact trace, and an experiment that repeats the run', async () => {
    const root = folderOf({ 'in/e.yaml': EXPERIMENT, 'data/n.txt': '123', 'far/away/keep': '' });
    symlinkSync(join(root, 'far/away'), join(root, 'link'));
    const out = join(root, 'link/run');
    const set = ['method.scale.factor=0.1', 'method.offset.file=../data/n.txt'];
    const document = await runExperiment(join(root, 'in/e.yaml'), { plugins, out, set });

    expect(JSON.parse(read(out, 'result.json'))).toEqual(document);
    // The SHA-256 of "123", from sha256sum.
    expect(document.inputs).toEqual({
      '../data/n.txt': 'a665a45920422f9d417e4867efdc4fb8a04a1f3fff1fa07e998e86f7f7a27ae3',
    });

    const [header, ...rows] = read(out, 'trace.csv')
      .trimEnd()
      .split('\n')
      .map((line) => line.split(','));
    expect(header).toEqual(['step', 'sample']);
    expect(rows.map(([step]) => Number(step))).toEqual(Array.from({ length: 50 }, (_, i) => i + 1));
    expect(rows.reduce((sum, [, sample]) => sum + Number(sample), 0) / 50).toBe(document.results.mean.value);

    expect(parse(read(out, 'experiment.yaml'))).toEqual({
      seed: document.seed,
      method: {
        use: 'average',
        operator: { use: 'stored', file: '../../../data/n.txt' },
        scale: { use: 'constant', factor: 0.1 },
        offset: { file: '../../../data/n.txt' },
        tuning: { rate: 0.5, order: 'forward' },
        iterations: 50,
        memory: 0,
      },
    });
    expect((await runExperiment(join(out, 'experiment.yaml'), { plugins })).results).toEqual(document.results);
  });

  it('keeps the names in a trace as text', async () => {
    const out = folderOf();
    await runExperiment({ method: 'direct' }, { plugins, out });
    expect(read(out, 'trace.csv')).toBe(`step,"a,""b""",'=c\n1,1,-1\n`);
  });

  it('is never overwritten', async () => {
    const out = folderOf({ 'trace.csv': 'mine' });
    await expect(runExperiment({ method: average }, { plugins, out })).rejects.toThrow(/already holds a run/);
    expect([readdirSync(out), read(out, 'trace.csv')]).toEqual([['trace.csv'], 'mine']);
  });

  it('is not shared by runs that start together', async () => {
    const [outParent, out] = [folderOf(), folderOf()];
    await Promise.all([1, 2, 3].map(() => runExperiment({ method: average }, { plugins, outParent })));
    expect(readdirSync(outParent)).toHaveLength(3);
    const rivals = await Promise.allSettled([1, 2].map(() => runExperiment({ method: average }, { plugins, out })));
    expect(rivals.map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
    expect(readdirSync(out).sort()).toEqual(['checkpoints', 'experiment.yaml', 'result.json', 'run.json', 'trace.csv']);
  });

  it('is refused before any work if it cannot be written', async () => {
    const events: RunEvent[] = [];
    const options = {
      plugins,
      out: join(folderOf({ file: '' }), 'file/run'),
      onEvent: (e: RunEvent) => void events.push(e),
    };
    await expect(runExperiment({ method: average }, options)).rejects.toThrow(/cannot be written/);
    expect(events).toEqual([]);
  });

  it.each([
    { ...average, tuning: { rate: 2 } },
    { use: 'faulty', fault: 'refuses' },
  ])('is not left by a refused run of $use', async (method) => {
    const root = folderOf();
    await expect(runExperiment({ method }, { plugins, out: join(root, 'a/b') })).rejects.toThrow(InputError);
    expect(readdirSync(root)).toEqual([]);
  });

  it('keeps the trace of a run that fails', async () => {
    const out = folderOf();
    await expect(runExperiment({ method: { use: 'faulty', fault: 'gives-up' } }, { plugins, out })).rejects.toThrow(
      /converge/,
    );
    expect(read(out, 'trace.csv')).toBe('step,x\n1,0.30000000000000004\n');
    expect(existsSync(join(out, 'result.json'))).toBe(false);
  });

  it('does not lose the result to a failed write', async () => {
    const out = folderOf();
    const onEvent = ({ type }: RunEvent) => void (type === 'started' && mkdirSync(join(out, 'result.json')));
    const error = await runExperiment({ method: average }, { plugins, out, onEvent }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UnsavedResult);
    expect(error.message).toMatch(/result.json" could not be written/);
    expect(error.document.results.exact.value).toBe(1);
  });
});
