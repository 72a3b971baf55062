import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError, Registry, type SweepDocument } from '@ergode/kernel';
import Ajv from 'ajv';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { builtInPlugins as plugins } from '../../test/toys';
import { bundleWithToys, scratchFolders } from '../../test/workspace';
import { experimentSchema, resumeAny, runAny, runExperiment, StoppedSweep, validateAny } from '../index';
import { sweepCsv } from './table';

const folderOf = scratchFolders();
const average = { use: 'average', operator: 'constant', iterations: 20 };
const VALUE = 'method.operator.value';
const over = (sweep: unknown, method: object = average) => ({ seed: 1, method, sweep });
const run = (experiment: string | object, options = {}) =>
  runAny(experiment, { plugins, ...options }) as Promise<SweepDocument>;
const resume = (out: string, set: string[] = [], options = {}) =>
  resumeAny(out, { plugins, set, ...options }) as Promise<SweepDocument>;
const alone = async (...set: string[]) => (await runExperiment({ seed: 1, method: average }, { plugins, set })).results;
const statuses = ({ points }: SweepDocument) => points.map(({ status }) => status);
const valuesOf = ({ points }: SweepDocument) => points.map(({ values }) => Object.values(values));
const fileOf = (text: string, others = {}) => join(folderOf({ 'e.yaml': text, ...others }), 'e.yaml');
const HEAD = 'method:\n  use: average\n  operator: constant\n  iterations: 20\n';

async function refusal(promise: Promise<unknown>) {
  const error = await promise.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return { message: error.message, ...error.location };
}

function contentsOf(folder: string) {
  const names = (readdirSync(folder, { recursive: true }) as string[]).sort();
  return names.map((name) => [name, statSync(join(folder, name)).isFile() && readFileSync(join(folder, name), 'utf8')]);
}

let worker: string;
beforeAll(async () => {
  ({ worker } = await bundleWithToys(folderOf()));
});

describe('the points', () => {
  it('are the product of the list and the grid, each with the bits of a lone run, on any threads', async () => {
    const list = [{ 'method.scale': { use: 'times', factor: 3 } }, { 'method.tuning.rate': 0.25 }];
    const experiment = over({ list, grid: { seed: [4, 5], [VALUE]: [2, 3] } });
    const expected = [];
    for (const first of ['method.scale={use: times, factor: 3}', 'method.tuning.rate=0.25']) {
      for (const seed of [4, 5])
        for (const value of [2, 3]) expected.push(await alone(first, `seed=${seed}`, `${VALUE}=${value}`));
    }
    const tables = [];
    for (const machine of [{}, { worker, threads: 1 }, { worker, threads: 2 }]) {
      const out = folderOf();
      const { points } = await run(experiment, { out, ...machine });
      expect(points.map(({ results }) => results)).toEqual(expected);
      tables.push(readFileSync(join(out, 'sweep.csv'), 'utf8'));
      expect((await runExperiment(join(out, 'points/005/experiment.yaml'), { plugins })).results).toEqual(expected[5]);
    }
    expect(new Set(tables).size).toBe(1);
    const { value, error } = expected[7].mean;
    expect(tables[0].split('\n')[8]).toBe(`7,,3,0.25,5,finished,${value},${error},3,0.25,,`);
  });

  it('of any grid are all its combinations, with the last path fastest', async () => {
    const axis = fc.uniqueArray(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(axis, axis, async (values, factors) => {
      const { points } = await run(over({ [VALUE]: values, 'method.scale.factor': factors }));
      expect(points.map(({ results }) => results.exact.value)).toEqual(
        values.flatMap((v) => factors.map((f) => v * f)),
      );
    });
    await fc.assert(property, { seed: Number(process.env.PROPERTY_SEED ?? 1), numRuns: 8 });
  });

  it('share one drawn seed, also with those that are added later', async () => {
    const out = folderOf();
    const [{ seed }] = (await run({ method: average, sweep: { [VALUE]: [1, 2] } }, { out })).points;
    const { points } = await resume(out, [`sweep.${VALUE}.2=3`]);
    expect(points.map((point) => point.seed)).toEqual([seed, seed, seed]);
    expect(points[2].results).toEqual(await alone(`seed=${seed}`, `${VALUE}=3`));
  });

  it('get several threads each if they are few, on workers that are reused', async () => {
    const { points } = await run(over({ seed: [1, 2] }, { use: 'traffic' }), { worker, threads: 4 });
    expect(points.map(({ results }) => results.wrong.value)).toEqual(Array(2).fill([0, 0]));
    let started = 0;
    await run(over({ [VALUE]: [1, 13, 2, 3, 4, 5] }), { worker: () => (started++, new Worker(worker)), threads: 2 });
    expect(started).toBe(2);
  });

  it('share the memory, and one that needs more runs alone', async () => {
    const machine = { worker, threads: 2, memory: 1e10 };
    const shared = await run(over({ seed: [1, 2] }, { use: 'direct' }), machine);
    expect(shared.points.map(({ results }) => results.memory.value)).toEqual([5e9, 5e9]);
    const sized = await run(over({ 'method.memory': [0, 7e9, 2e10, 1] }), machine);
    expect(statuses(sized)).toEqual(['finished', 'finished', 'failed', 'finished']);
    expect(sized.points[2].failure).toMatch('this machine allows 10 GB');
  });

  it('fail one by one, even if a worker dies', async () => {
    const faulty = ['gives-up', 'exits', 'bug', 'refuses'].map((fault) => ({ use: 'faulty', fault }));
    const out = folderOf();
    const method = [...faulty, { ...average, iterations: 0 }, average];
    const { points } = await run({ seed: 1, sweep: { method } }, { worker, threads: 2, out });
    const messages = ['It did not converge.', 'with status 3', 'A bug.', 'This came late.', 'Expected an integer > 0'];
    expect(points.map(({ failure }) => failure)).toEqual([
      ...messages.map((text) => expect.stringContaining(text)),
      undefined,
    ]);
    expect(points[5].results).toEqual(await alone());
    expect(readFileSync(join(out, 'points/002/failure.txt'), 'utf8')).toMatch(/TypeError: A bug.\n +at /);
  });

  it('write their own files apart', async () => {
    const file = fileOf('method: { use: direct, save: d.csv }\nsweep: { seed: [1, 2] }');
    const [home, out] = [join(file, '..'), folderOf()];
    await run(file, { out });
    expect(['000', '001'].map((name) => readFileSync(`${out}/points/${name}/files/d.csv`, 'utf8'))).toEqual([
      'ab',
      'ab',
    ]);
    await run(file);
    await run(file, { out: folderOf(), set: [`method.save=${home}/far.csv`] });
    expect(readdirSync(home).sort()).toEqual(['d-000.csv', 'd-001.csv', 'e.yaml', 'far-000.csv', 'far-001.csv']);
  });

  it('each stop at their own targets', async () => {
    const out = folderOf();
    const experiment = { ...over({ [VALUE]: [1, 4] }, { ...average, iterations: 1e6 }), stop: { error: 0.02 } };
    for (const { results } of (await run(experiment, { out })).points) {
      expect(results.mean.error).toSatisfy((error: number) => error <= 0.02 && error > 0.017);
    }
    expect((await resume(out)).usage.pointsRun).toBe(0);
    expect((await resume(out, ['stop.error=0.015'])).points[1].results.mean.error).toBeLessThanOrEqual(0.015);
  });
});

describe('the experiment', () => {
  it.each<[unknown, string, unknown[][]]>([
    [{ [VALUE]: [1, 2] }, `sweep.${VALUE}=[5]`, [[5]]],
    [{ [VALUE]: [1, 2] }, `sweep.grid.${VALUE}.2=7`, [[1], [2], [7]]],
    [{ grid: { [VALUE]: [1, 2] } }, `sweep.${VALUE}[0]=null`, [[2]]],
    [{ grid: { [VALUE]: [1], seed: [3] } }, 'sweep.seed=null', [[1]]],
    [{ [VALUE]: [1] }, 'sweep.list.0.seed=8', [[8, 1]]],
    [[{ [VALUE]: 1 }], `sweep.0.${VALUE}=4`, [[4]]],
    [[{ [VALUE]: 1 }], 'sweep.seed=[6]', [[1, 6]]],
    [[{ [VALUE]: 1 }], 'sweep={seed: [9]}', [[9]]],
    [undefined, 'sweep.seed=[1, 2]', [[1], [2]]],
  ])('with the sweep %j takes --set %s', async (sweep, flag, values) => {
    expect(valuesOf(await run(over(sweep), { set: [flag] }))).toEqual(values);
  });

  it('takes a flag that reaches into swept components or a default, and keeps it for a resume', async () => {
    const out = folderOf();
    const experiment = over({ 'method.operator': ['constant', { use: 'constant', value: 2 }] });
    await run(experiment, { out, set: [`${VALUE}=5`, 'method.scale.factor=3'] });
    const { points, usage } = await resume(out);
    expect([points.map(({ results }) => results.exact.value), usage.pointsRun]).toEqual([[15, 15], 0]);
    expect(await refusal(run(over({ seed: [1] }), { set: ['seed=2'] }))).toMatchObject({ file: '--set seed=2' });
    expect(await run(over({ seed: [7] }), { set: ['sweep=null'] })).toMatchObject({ results: await alone() });
  });

  it.each([
    ['sweep:\n  seed: [1]\n  method.iteratons:\n    - 5', 7, 'Unknown option "iteratons"'],
    ['sweep:\n  - seed: 1\n  - method.operater.value: 2', 7, 'Unknown option "operater"'],
    ['sweep:\n  grid:\n    iterations: [1]', 7, 'Did you mean "method.iterations"'],
    ['sweep:\n  gird: { seed: [1] }', 6, 'Did you mean "grid"'],
    ['sweep:\n  grid: { seed: [1] }\n  lst: []', 7, 'Did you mean "list"'],
    ['  offset: [1]\nsweep:\n  method.offset.3: [1]', 7, 'has no item "3"'],
    ['sweep:\n  method:\n    iterations: [1]', 6, 'as in method.iterations'],
    ['sweep:\n  seed: 3', 6, 'Expected a list'],
    ['sweep:\n  seed: []', 6, 'Expected a list'],
    ['sweep:', 5, 'Expected a grid or a list'],
    ['sweep:\n  seed:\n    - 1\n    - 1', 8, 'twice'],
    ['sweep:\n  list: [{ seed: 1 }]\n  grid: { seed: [2] }', 7, 'swept twice'],
    ['sweep:\n  stop.time: [1, 2]', 5, 'limits the whole sweep'],
    ['sweep:\n  method.iterations:\n    - 0\n    - -1', 7, 'Expected an integer > 0'],
    ['  scale: tims\nsweep: { seed: [1, 2] }', 5, 'Unknown scale'],
    ['  tuning: { rate: 2 }\nsweep: { seed: [1, 2] }', 5, 'The rate is unstable'],
  ])('%j is refused at line %i, and leaves no folder', async (text, line, words) => {
    const out = join(folderOf(), 'out');
    const found = await refusal(run(fileOf(HEAD + text), { out }));
    expect([found.line, `${found.message} ${found.hint}`]).toEqual([line, expect.stringContaining(words)]);
    expect(existsSync(out)).toBe(false);
  });

  it('is validated in every point', async () => {
    const file = fileOf(`${HEAD}sweep:\n  ${VALUE}:\n    - 1\n    - 13\n    - x`);
    const refusals = [8, 9].map((line) => ({ point: line - 7, error: { location: { line } } }));
    expect(await validateAny(file, { plugins })).toMatchObject({ points: 3, refusals });
  });

  it('has a JSON Schema that knows sweeps', () => {
    const matches = new Ajv({ strict: true }).compile(experimentSchema(new Registry(plugins)));
    const good = [{ seed: [1] }, [{ seed: 1 }], { grid: { [VALUE]: [1] }, list: [{}] }];
    const bad = [{ seed: 1 }, { iterations: [1] }, { grid: [] }, [1], 3];
    expect([...good, ...bad].filter((sweep) => matches(over(sweep)))).toEqual(good);
    expect(matches(over({ 'method.iterations': [1] }, { use: 'average', operator: 'constant' }))).toBe(true);
  });
});

describe('a resumed sweep', () => {
  it('runs only new points, wherever they stand, and lengthens all', async () => {
    const out = folderOf();
    await run(over({ [VALUE]: [1, 3] }), { out });
    const first = contentsOf(join(out, 'points/001'));
    writeFileSync(`${out}/experiment.yaml`, readFileSync(`${out}/experiment.yaml`, 'utf8').replace('1, 3', '3, 2, 1'));
    const grown = await resume(out);
    expect([grown.points.map(({ point }) => point), grown.usage.pointsRun]).toEqual([[1, 2, 0], 1]);
    expect(contentsOf(join(out, 'points/001'))).toEqual(first);

    const { points } = await resume(out, ['method.iterations=50']);
    for (const { values, results } of points) {
      expect(results).toEqual(await alone('method.iterations=50', `${VALUE}=${values[VALUE]}`));
    }
    expect((await resume(out)).usage.pointsRun).toBe(0);
    expect(JSON.parse(readFileSync(join(out, 'result.json'), 'utf8')).points).toEqual(points);
  });

  it('refuses a change or a changed file by name, and changes nothing', async () => {
    const text = `seed: 1\n${HEAD}sweep:\n  method.operator: [{use: stored, file: a.txt}, {use: stored, file: b.txt}]`;
    const [file, out] = [fileOf(text, { 'a.txt': '1', 'b.txt': '2' }), folderOf()];
    await run(file, { out });
    const before = contentsOf(out);
    expect((await refusal(resume(out, ['method.tuning.rate=0.1']))).message).toMatch('change "method.tuning.rate"');
    expect((await refusal(resume(out, ['seed=2']))).message).toMatch('cannot change "seed"');
    expect((await refusal(resume(out, ['method.iterations=5']))).message).toMatch('cannot be shortened');
    expect((await refusal(run(file, { out }))).hint).toMatch('ergode resume');
    writeFileSync(join(file, '../b.txt'), '3');
    expect((await refusal(resume(out, ['method.iterations=30']))).message).toMatch('"b.txt" has changed');
    expect(contentsOf(out)).toEqual(before);
  });

  it('retries failed points, and mends a lost result', async () => {
    const text = `${HEAD}sweep:\n  method.operator: [constant, {use: stored, file: a.txt}, {use: stored, file: b.txt}]`;
    const [file, out] = [fileOf(text, { 'a.txt': 'two' }), folderOf()];
    expect(statuses(await run(file, { out }))).toEqual(['finished', 'failed', 'failed']);
    expect(statuses(await resume(out))).toEqual(['finished', 'failed', 'failed']);
    for (const name of ['a', 'b']) writeFileSync(join(file, `../${name}.txt`), '2');
    writeFileSync(join(out, 'points/000/result.json'), '{"res');
    expect((await resume(out)).points.map(({ results }) => results.exact.value)).toEqual([1, 2, 2]);
  });

  it('retries a point that could not write its file', async () => {
    const [home, out] = [folderOf({ 'd-001.csv/x': '' }), folderOf()];
    const experiment = over({ seed: [1, 2] }, { use: 'direct', save: join(home, 'd.csv') });
    expect(statuses(await run(experiment, { out }))).toEqual(['finished', 'failed']);
    rmSync(join(home, 'd-001.csv'), { recursive: true });
    expect((await resume(out)).usage.pointsRun).toBe(1);
    expect(readFileSync(join(home, 'd-001.csv'), 'utf8')).toBe('ab');
  });

  it('goes on after the time limit, also in a copy', async () => {
    const out = folderOf();
    const cut = await run(over({ seed: [1, 2] }), { out, set: ['stop.time=1e-9'] });
    expect([cut.finished, statuses(cut), existsSync(`${out}/result.json`)]).toEqual([
      false,
      ['stopped', 'pending'],
      false,
    ]);
    const [before, copy] = [contentsOf(out), folderOf()];
    const { points } = await resume(out, ['stop.time=null'], { out: copy });
    expect(points.map(({ results }) => results)).toEqual([await alone(), await alone('seed=2')]);
    expect(contentsOf(out)).toEqual(before);
    expect(await resume(copy, [], { out: folderOf() })).toMatchObject({ points, usage: { pointsRun: 0 } });
  });

  it('goes on after a signal, and the folder is locked meanwhile', async () => {
    const [out, stop] = [folderOf(), new AbortController()];
    const experiment = over({ 'method.iterations': [20, 1e9, 30] });
    let second: Promise<{ message: string }> | undefined;
    const onEvent = ({ ended }: { ended?: number }) => {
      if (ended === 1) second ??= refusal(resume(out)).finally(() => stop.abort());
    };
    const stopped = await run(experiment, { out, onEvent, signal: stop.signal }).catch((error) => error);
    expect(stopped).toBeInstanceOf(StoppedSweep);
    expect(statuses(stopped.document)).toEqual(['finished', 'stopped', 'pending']);
    expect((await second)?.message).toMatch('in use by a live run');
    expect((await resume(out, ['sweep.method.iterations.1=null'])).usage.pointsRun).toBe(1);
  });
});

it('the table flattens lists, keeps text as text, and gives each column its own name', () => {
  const results = {
    e: { value: [[-1, null]], error: [[0.5, 1]] },
    status: { value: '@x' },
    long: { value: Array(101).fill(0) },
  };
  const point = {
    point: 0,
    values: { 'method.a': '=1+1', 'method.b': { use: 'x' } },
    seed: 1,
    status: 'failed' as const,
  };
  const points = [{ ...point, results, warnings: ['One.', 'Two, too.'], failure: '--set a\n"b"' }];
  expect(sweepCsv({ sweep: ['method.a', 'method.b'], points })).toBe(
    'point,method.a,method.b,seed,status,e[0][0],e[0][0]_error,e[0][1],e[0][1]_error,result.status,warnings,failure\n' +
      `0,'=1+1,"{""use"":""x""}",1,failed,-1,0.5,,1,'@x,"One. | Two, too.","'--set a\n""b"""\n`,
  );
});
