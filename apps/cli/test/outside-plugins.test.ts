// Plugins from outside, through the built command. They lie in a temporary folder, with no node_modules above it.
import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { scratchFolders } from '../../../packages/runtime/test/workspace';
import { command } from './built-command';

const folderOf = scratchFolders();
const ergode = (cwd: string, line: string) =>
  spawnSync(process.execPath, [command, ...line.split(' ')], { cwd, encoding: 'utf8' });
function resultsOf(cwd: string, line: string) {
  const { status, stdout, stderr } = ergode(cwd, `${line} --json`);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout).results;
}

/** A new kind, an adapter, a service, and a parallel method that uses them all. */
const DICE = `
import { componentDefiner, defineAdapter, defineCapability, defineMethod, definePlugin, defineService, InputError,
  RandomStream, Shards, slot, z } from 'ergode/plugin';
const kind = { name: 'die', summary: 'Is thrown' };
const [faces, throwing] = [defineCapability('faces', 'count faces'), defineCapability('throwing', 'be thrown')];
const bonus = defineService('bonus');
const fair = componentDefiner(kind)({
  name: 'fair', summary: 'A fair die', provides: [faces], options: z.strictObject({ faces: z.int().default(6) }),
  create(options) {
    if (options.faces < 1) throw new InputError('A die needs a face.', { option: 'faces' });
    return options;
  },
});
const throws = defineMethod({
  name: 'throws', summary: 'Throws dice', parallel: true,
  options: z.strictObject({ die: slot('die', throwing).prefault('fair'), iterations: z.int() }),
  create({ die, iterations }, context) {
    const shards = new Shards(context.communicator, 5);
    return {
      init: () => ({ n: 0, sum: 0, shards: shards.own((shard) => context.random('die/' + shard).state) }),
      step(state) {
        state.sum += shards.sum(1, (shard, out, at) => (out[at] = die(new RandomStream(state.shards[shard]))))[0];
        return { n: ++state.n };
      },
      progress: ({ n }) => ({ step: n, total: iterations, done: n >= iterations }),
      result: ({ n, sum }) => ({ mean: { value: sum / (5 * n) + context.service(bonus) } }),
    };
  },
});
export default definePlugin({
  name: 'dice', kinds: [kind], components: [fair, throws], services: [{ service: bonus, create: () => 100 }],
  adapters: [defineAdapter({ from: faces, to: throwing, adapt: (die) => (random) => 1 + Math.floor(die.faces * random.uniform()) })],
});`;
const experiment = (plugins: string) => `seed: 1\nplugins: ${plugins}\nmethod: { use: throws, iterations: 2000 }\n`;

test('a lone file gets threads, resume and sweeps', () => {
  const cwd = folderOf({ 'in/dice.mjs': DICE, 'in/e.yaml': experiment('[./dice.mjs]') });
  const results = resultsOf(cwd, 'run in/e.yaml --threads 1');
  // The error of the mean of 10,000 throws is 0.017.
  expect(Math.abs(results.mean.value - 103.5)).toBeLessThan(0.07);
  resultsOf(cwd, 'run in/e.yaml --threads 1 --out run --set method.iterations=7');
  expect(resultsOf(cwd, 'resume run --threads 2 --set method.iterations=2000')).toEqual(results);
  const { points } = JSON.parse(ergode(cwd, 'run in/e.yaml --json --threads 2 --set sweep.seed=[2,1]').stdout);
  expect(points[1].results).toEqual(results);
  expect(ergode(cwd, 'list die --plugin ./in/dice.mjs').stdout).toMatch(/fair +A fair die/);

  appendFileSync(join(cwd, 'in/dice.mjs'), '// changed');
  expect(ergode(cwd, 'resume run --threads 1').stderr).toMatch(/The plugin "..\/in\/dice.mjs" has changed/);
});

test('a package works with its own copy of Ergode', () => {
  const manifest = { name: 'dice', type: 'module', exports: { '.': { import: './lib/main.js' } } };
  const cwd = folderOf({
    'node_modules/dice/package.json': JSON.stringify(manifest),
    'node_modules/dice/lib/main.js': DICE,
    'node_modules/ergode/package.json':
      '{ "name": "ergode", "type": "module", "exports": { "./plugin": "./plugin.js" } }',
    'in/e.yaml': experiment('[dice]'),
  });
  cpSync(dirname(command), join(cwd, 'node_modules/ergode'), { recursive: true });
  const results = resultsOf(cwd, 'run in/e.yaml --threads 2 --out run');
  expect(resultsOf(cwd, 'resume run --threads 1')).toEqual(results);
  expect(resultsOf(cwd, 'run in/e.yaml --threads 1 --set plugins=[../node_modules/dice]')).toEqual(results);
  const { status, stderr } = ergode(cwd, 'run in/e.yaml --json --threads 1 --set method.die.faces=0');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/method.die.faces: A die needs a face/)]);
});

describe('is refused by name, with its line:', () => {
  const component = (kind: string, name: string) =>
    `import { z } from 'ergode/plugin';
     export default { name: 'mine', components: [{ kind: '${kind}', name: '${name}', summary: '', provides: [], options: z.object({}), create() {} }] };`;

  test.each([
    ['./absent.mjs', '', /"\.\/absent.mjs" is missing/],
    ['absent', '', /"absent" is not installed/],
    ['"data:text/javascript,1"', '', /neither a package nor a path/],
    ['./p.mjs', '\nthrow new Error("No licence.");', /"\.\/p.mjs" failed to load: No licence\.\n.*p\.mjs:2/],
    ['./p.mjs', 'export default {', /"\.\/p.mjs" failed to load/],
    ['./p.mjs', 'export const a = 1;', /exports no plugin/],
    ['./p.mjs', 'export default { name: "mine", kernel: 2, components: [] };', /"mine" needs version 2 of the kernel/],
    ['./p.mjs', 'export default { name: "mine", components: [{ name: "a" }] };', /"mine" has a component "a" without/],
    [
      './p.mjs',
      component('compressor', 'pivotal'),
      /"mine" repeats the compressor "pivotal" of the plugin "compressors"/,
    ],
    ['./p.mjs', component('compresser', 'a'), /"mine" has a component "a" of the unknown kind "compresser"/],
  ])('%s with %j', (name, code, message) => {
    const cwd = folderOf({ 'p.mjs': code, 'e.yaml': `method: diagnose\nplugins:\n  - ${name}\n` });
    const { status, stderr } = ergode(cwd, 'validate e.yaml');
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: e.yaml:3: plugins.0: The plugin/)]);
    expect(stderr).toMatch(message);
  });
});

describe('the library', async () => {
  const url = (name: string) => pathToFileURL(join(dirname(command), name)).href;
  const { run, resume, InputError } = await import(/* @vite-ignore */ url('index.js'));
  const { defineTarget, z } = await import(/* @vite-ignore */ url('plugin.js'));
  const chains = (seed: number, target: unknown, draws = 300) => ({
    seed,
    method: { use: 'mcmc', target, sampler: 'rwm', draws },
  });
  const normal = { use: 'truncated-normal', mean: [0], covariance: [[1]] };

  test('runs side by side share nothing, and give what the command prints', async () => {
    const cwd = folderOf({ 'e.json': JSON.stringify(chains(1, normal)) });
    const [first, other, second] = await Promise.all([
      run(join(cwd, 'e.json'), { threads: 1 }),
      run(chains(2, normal), { threads: 1 }),
      run(chains(1, normal), { threads: 2 }),
    ]);
    expect([first.results, second.results]).toEqual(Array(2).fill(resultsOf(cwd, 'run e.json --threads 1')));
    expect(other.results).not.toEqual(first.results);
    expect(second.usage.threads).toBe(2);
  });

  test('a plugin in memory runs on one thread, for that run alone', async () => {
    const x = [{ name: 'x', shape: [] }];
    const space = { type: 'real', lower: Float64Array.of(2), upper: Float64Array.of(4) };
    const create = () => ({
      parameters: x,
      reported: x,
      space,
      logDensity: () => 0,
      report: (at: any, out: any) => out.set(at),
    });
    const plugins = [
      {
        name: 'mine',
        components: [defineTarget({ name: 'flat', summary: 'Flat', options: z.strictObject({}), create })],
      },
    ];
    const { results, usage } = await run(chains(1, 'flat'), { plugins, threads: 2 });
    expect(Math.abs(results['mean.x'].value - 3)).toBeLessThan(4 * results['mean.x'].error);
    expect(usage.threads).toBe(1);
    await expect(run(chains(1, 'flat'), { threads: 1 })).rejects.toThrow(InputError);
  });

  test('a signal stops a run, which can be resumed', async () => {
    const out = folderOf();
    const stop = new AbortController();
    const onEvent = (event: any) => void (event.type === 'progress' && event.step > 0 && stop.abort('enough'));
    await expect(run(chains(1, normal), { threads: 1, out, onEvent, signal: stop.signal })).rejects.toBe('enough');
    expect(readdirSync(out)).toContain('report.html');
    expect((await resume(out, { threads: 1 })).results).toEqual((await run(chains(1, normal), { threads: 1 })).results);
  });
});
