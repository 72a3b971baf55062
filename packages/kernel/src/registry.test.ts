import { refusalOf } from '@ergode/testkit';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import {
  type Capability,
  defineAdapter,
  defineCapability,
  defineOperator,
  definePlugin,
  defineSampler,
  defineService,
  FileRequest,
  inputFile,
  Registry,
  slot,
  SlotRequest,
} from './index';

const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((name) => defineCapability<object>(name, name));
const body = (name: string, ...provides: Capability<object>[]) => ({
  name,
  summary: name,
  provides,
  options: z.strictObject({}),
  create: () => ({}),
});
const adapter = (from: Capability<object>, to: Capability<object>) => defineAdapter({ from, to, adapt: (x) => x });

describe('components', () => {
  const first = definePlugin({ name: 'first', components: [defineOperator(body('x', a))] });

  it('may share a name across kinds', () => {
    const sampler = defineSampler(body('x', b));
    const registry = new Registry([first, definePlugin({ name: 'second', components: [sampler] })]);
    expect(registry.components().map(({ kind }) => kind)).toEqual(['operator', 'sampler']);
    expect(registry.find('sampler', 'x')).toBe(sampler);
    expect(registry.find('method', 'x')).toBeUndefined();
  });

  it('may not repeat a name within a kind', () => {
    const second = definePlugin({ name: 'second', components: [defineOperator(body('x', b))] });
    expect(refusalOf(() => new Registry([first, second])).message).toMatch(/"second".*operator "x".*"first"/);
  });

  it('may be of a kind that a plugin declares, in that registry only', () => {
    const mesh = { name: 'mesh', summary: 'A mesh' };
    expect(new Registry([definePlugin({ name: 'meshes', kinds: [mesh] })]).kinds()).toContain(mesh);
    expect(new Registry([]).kinds()).not.toContain(mesh);
  });
});

describe('adapters', () => {
  const [ab, ba, bc, ac] = [adapter(a, b), adapter(b, a), adapter(b, c), adapter(a, c)];
  const [hasA, hasC] = [defineOperator(body('has-a', a)), defineOperator(body('has-c', c))];
  const registryOf = (...adapters: (typeof ab)[]) =>
    new Registry([definePlugin({ name: 'p', components: [hasA, hasC], adapters })]);

  it('are not used for a capability that is there', () => expect(registryOf(ab, ba).route(hasA, a)).toEqual([]));
  it('chain in order', () => expect(registryOf(bc, ab).route(hasA, c)).toEqual([ab, bc]));
  it('take the shortest way', () => expect(registryOf(ab, bc, ac).route(hasA, c)).toEqual([ac]));
  it('find no way out of a cycle', () => expect(registryOf(ab, ba).route(hasA, d)).toBeUndefined());

  it('decide what fits a slot, in one direction', () => {
    expect(registryOf(ac).fitting('operator', c)).toEqual([hasA, hasC]);
    expect(registryOf(ac).fitting('operator', a)).toEqual([hasA]);
    expect(registryOf(ac).fitting('sampler', c)).toEqual([]);
  });
});

describe('services', () => {
  const size = defineService<number>('size');
  const table = defineService<number[]>('table');
  const registry = new Registry([
    definePlugin({
      name: 'p',
      services: [
        { service: size, create: () => 2 },
        { service: table, create: (get) => Array(get(size)).fill(0) },
      ],
    }),
  ]);

  it('are built once for each run', () => {
    const [run, other] = [registry.openScope([]), registry.openScope([])];
    expect(run(table)).toBe(run(table));
    expect(run(table)).not.toBe(other(table));
  });

  it("give way to the run's own", () => {
    expect(registry.openScope([{ service: size, create: () => 3 }])(table)).toEqual([0, 0, 0]);
    expect(registry.openScope([])(table)).toEqual([0, 0]);
  });

  it('are refused by name when missing', () => {
    expect(refusalOf(() => registry.openScope([])(defineService('solver'))).message).toContain('"solver"');
  });
});

it('slots and files parse to requests', () => {
  const options = z.strictObject({ part: slot('operator', a).prefault('x'), file: inputFile() });
  expect(options.parse({ file: 'f.txt' })).toStrictEqual({
    part: new SlotRequest('operator', a, 'x'),
    file: new FileRequest('f.txt'),
  });
  expect(options.safeParse({ file: 'f.txt', part: { keep: 1 } }).success).toBe(false);
});
