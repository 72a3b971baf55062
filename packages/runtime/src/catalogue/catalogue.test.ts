import { Registry } from '@ergode/kernel';
import { refusalOf } from '@ergode/testkit';
import Ajv from 'ajv';
import { expect, it } from 'vitest';
import { builtInPlugins as plugins } from '../../test/toys';
import { describeOptions, experimentSchema, findComponents, validateExperiment } from '../index';

const registry = new Registry(plugins);
const matchesSchema = new Ajv({ strict: true }).compile(experimentSchema(registry));
const average = (options: object) => ({ method: { use: 'average', operator: 'constant', iterations: 1, ...options } });

it.each<[boolean, object]>([
  [true, { $schema: 'schema.json', seed: 1, method: 'direct' }],
  [true, average({ scale: { use: 'times', factor: 3 }, offset: 'ones', tuning: { rate: 1 } })],
  [true, average({ operator: { use: 'total', terms: ['constant', { use: 'total', terms: ['constant'] }] } })],
  [true, average({ offset: { entries: [[0, 0.5]] } })],
  [true, average({ offset: { use: 'constant', value: 2 } })],
  [false, { seed: 1 }],
  [false, { seed: 0.5, method: 'direct' }],
  [false, { method: 'average' }],
  [false, { method: 'direct', extra: 1 }],
  [false, average({ iterations: 0 })],
  [false, average({ operator: 'red' })],
  [false, average({ operator: 'times' })],
  [false, average({ operator: { use: 'constant', factor: 1 } })],
  [false, average({ operator: { use: 'total', terms: ['stored'] } })],
  [false, average({ offset: 'twos' })],
])('the JSON Schema and the runtime agree: %s for %j', async (valid, experiment) => {
  expect(matchesSchema(experiment)).toBe(valid);
  const [{ status }] = await Promise.allSettled([validateExperiment(experiment, { plugins })]);
  expect(status).toBe(valid ? 'fulfilled' : 'rejected');
});

it('finds a name in every kind, or in the one given', () => {
  expect(findComponents(registry, 'constant').map(({ kind }) => kind)).toEqual(['operator', 'scale']);
  expect(findComponents(registry, 'scale/constant').map(({ kind }) => kind)).toEqual(['scale']);
  expect(refusalOf(() => findComponents(registry, 'averge')).location.hint).toMatch(/^Did you mean "average"/);
  expect(refusalOf(() => findComponents(registry, 'scales/total')).message).toBe('Unknown scale "total".');
});

it('describes options, with the components that fit through adapters too', () => {
  const [average] = findComponents(registry, 'average');
  const options = Object.fromEntries(describeOptions(average, registry).map((option) => [option.name, option]));
  expect(options.operator).toMatchObject({ required: true, fits: ['constant', 'stored', 'total'] });
  expect(options.scale).toMatchObject({ required: false, default: 'constant', description: 'A factor' });
  expect(options['tuning.order']).toMatchObject({ type: '"forward" or "reverse"', default: 'forward' });
  expect(options.iterations.type).toBe('an integer > 0');
});
