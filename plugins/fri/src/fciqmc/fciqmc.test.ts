import { testContext } from '@ergode/testkit';
import { expect, test } from 'vitest';
import { columnsOf } from '../../../determinants/test/columns';
import { hubbardRing } from '../../../../packages/fermions/test/models';
import { EXACT, expectRefusal, expectWithinErrors, molecule, runMethod } from '../../test/run';
import { WalkerEngine } from './walker-engine';

const water = {
  operator: molecule('h2o-sto3g'),
  trial: { use: 'selected-ci', size: 10 },
  walkers: 1000,
  iterations: 3000,
};

test("the projected energy and the shift both give water's", async () => {
  const { results } = await runMethod('fciqmc', water);
  expectWithinErrors(results.energy, EXACT['h2o-sto3g'], 1e-3);
  expectWithinErrors(results.shift, EXACT['h2o-sto3g'], 1e-2);
  expect(results.samplesPerStep.value / water.walkers).toBeCloseTo(1, 1);
});

test.each([
  ['every walker is an initiator', 0, true],
  ['no state has enough walkers', 1e6, false],
])('a step leaves whole walkers, and spreads them only if %s', (_, initiator, spreads) => {
  const operator = columnsOf(hubbardRing(4, 1, 1, 4));
  const keys = operator.parseState('2000');
  // More walkers than one batch of draws holds.
  const engine = new WalkerEngine(operator, 100_000, initiator, testContext());
  const iterate = engine.start({ count: 1, keys, columns: [Float64Array.of(-0.3)] });
  engine.stepper(operator.sampler!(), 0.0123)(iterate, 1);
  const walkers = Object.values(iterate.shards).flatMap(({ count, columns }) => [...columns[0].subarray(0, count)]);
  expect(walkers.every(Number.isInteger)).toBe(true);
  const [parent, ...children] = walkers.map(Math.abs).sort((a, b) => b - a);
  expect(parent).toBeCloseTo(100_000 * (1 - 0.0123 * (4 - 1)), -1);
  expect(children).toHaveLength(spreads ? 4 : 0);
  for (const count of children) expect(Math.abs(count - 1230)).toBeLessThan(4 * Math.sqrt(1230));
});

test.each([
  [
    'operator',
    /not symmetric/,
    {
      ...water,
      operator: {
        use: 'matrix',
        rows: [
          [1, 2],
          [0, 1],
        ],
      },
    },
  ],
  ['timeStep', /unstable/, { ...water, timeStep: 1 }],
  ['burnIn', /leaves none/, { ...water, burnIn: 3000 }],
])('%s: %s', (option, message, options) => expectRefusal('fciqmc', options, option, message));
