import { deriveRandom } from '@ergode/numerics';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { closeTo, expectRefusal, runMethod } from '../../fri/test/run';
import { box, lattice } from '../test/targets';

async function mapped(options: object) {
  const { results, warnings } = await runMethod('permutation-map', options);
  return {
    warnings,
    state: Object.fromEntries(Object.entries<any>(results).map(([name, { value }]) => [name, value])),
  };
}

function uniforms(seed: number) {
  const random = deriveRandom(seed, 'map');
  return (length: number) => Array.from({ length }, () => random.uniform());
}

const walk = { use: 'rwm', scale: 1 };
const normal = { use: 'truncated-normal', mean: [0], covariance: 1, upper: [2] };

test('a random walk follows eqs. 28-32 and 36: uphill, downhill, rejected, and out of bounds', async () => {
  const start = { x: [1, 0, 0, 1.5], u: [0.7, 0.1, 0.4, 0], y: [0.3, 0.3, 0.3, 0.3] };
  const { state } = await mapped({ target: normal, sampler: walk, start, shifts: [0.25], offsets: [1] });
  const ratio = Math.exp(-0.5);
  expect(state).toEqual({
    x: [0, 1, 0, 1.5],
    u: closeTo([0.25 + 0.15 * ratio, 0.9, 0.65, 0.25], 14),
    y: closeTo([0.4, 0.2 / ratio, 0.3, 0.3], 14),
  });
});

test.each([
  ['a joint walk', walk, (draw: any) => ({ offsets: Array.from({ length: 7 }, () => draw(2)) })],
  [
    'a walk on the transformed scale',
    { ...walk, update: 'each', boundary: 'transform' },
    (draw: any) => ({ offsets: draw(7) }),
  ],
  [
    'a cycle that stops part of the way round',
    { use: 'cycle', steps: ['gibbs', walk] },
    (draw: any) => ({ vShifts: draw(5), offsets: [draw(2), draw(2)] }),
  ],
  [
    'a mixture',
    { use: 'mixture', steps: ['gibbs', walk] },
    (draw: any) => ({ choices: [0.1, 0.9, 0.2, 0.3], vShifts: draw(6), offsets: [draw(2)] }),
  ],
])('reverse undoes %s', async (_, sampler, numbers) => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const draw = uniforms(seed);
      const start = {
        x: [0, 1, 2].map(() => draw(1).flatMap((a) => [a, a + 0.1])),
        u: draw(3),
        y: draw(3),
        v: draw(3),
      };
      const options = { target: box, sampler, shifts: draw(7), ...numbers(draw) };
      const there = await mapped({ ...options, start });
      const back = await mapped({ ...options, start: there.state, reverse: true });
      expect(there.state.u).not.toEqual(start.u);
      expect(Object.values(back.state).flat(2)).toEqual(closeTo(Object.values(start).flat(2), 8));
    }),
    { numRuns: 8 },
  );
});

test('reverse undoes the integer map exactly', async () => {
  const sampler = {
    use: 'transition-matrix',
    matrix: [
      [1, 2, 0],
      [0, 1, 2],
      [2, 0, 1],
    ],
    denominator: 3,
  };
  const shifts = uniforms(1)(5000).map((each) => Math.floor(3 * each));
  const options = { target: { use: 'finite', weights: [1, 1, 1] }, sampler, integer: true, shifts };
  const start = { x: [0, 1, 2, 2], u: [0, 2, 1, 2] };
  const { state } = await mapped({ ...options, start });
  expect(await mapped({ ...options, start: state, reverse: true })).toEqual({ state: start, warnings: [] });
});

test('warns once round-off has taken over', async () => {
  const start = { x: [new Array(20).fill(1)], u: [0.3], y: [0.6] };
  const run = (updates: number) => mapped({ target: lattice, sampler: 'gibbs', start, shifts: uniforms(1)(updates) });
  expect((await run(100)).warnings).toEqual([]);
  expect((await run(20000)).warnings).toEqual([expect.stringMatching(/round-off/)]);
});

test('continuous Gibbs updates can do without y and v', async () => {
  const { state, warnings } = await mapped({
    target: normal,
    sampler: 'gibbs',
    start: { x: [2], u: [0.5] },
    shifts: [0.3],
    vShifts: [0.2],
  });
  expect(Object.keys(state)).toEqual(['x', 'u']);
  expect(state.u).toEqual(closeTo([0.3], 14));
  expect(warnings).toEqual([]);
});

describe('refuses', () => {
  const start = { x: [[0, 0]], u: [0.5], y: [0.5] };
  const good = { target: box, sampler: walk, start, shifts: [0.1], offsets: [[1, 1]] };
  const coin = { target: { use: 'finite', weights: [1, 1] }, offsets: undefined, start: { x: [0], u: [0] } };
  const whole = {
    ...coin,
    sampler: {
      use: 'transition-matrix',
      matrix: [
        [1, 1],
        [1, 1],
      ],
      denominator: 2,
    },
    integer: true,
  };

  test.each([
    [{ start: { ...start, u: [1] } }, 'start.u.0', /below 1/],
    [{ start: { ...start, y: [0.1, 0.2] } }, 'start.y', /length 2/],
    [{ start: { ...start, y: undefined } }, 'start', /needs start.y/],
    [{ sampler: 'gibbs', offsets: undefined }, 'start', /needs start.v/],
    [{ start: { ...start, x: [0] } }, 'start.x.0', /2 coordinates/],
    [{ start: { ...start, x: [[0, 3]] } }, 'start.x.0', /x\[2\] is 3.*outside/],
    [{ shifts: [-0.1] }, 'shifts.0', /at least 0/],
    [{ offsets: undefined }, 'offsets', /is 0.*need 1/],
    [
      {
        offsets: [
          [1, 1],
          [1, 1],
        ],
      },
      'offsets',
      /is 2.*need 1/,
    ],
    [{ offsets: [1] }, 'offsets.0', /moves 2/],
    [{ vShifts: [0.5] }, 'vShifts', /need 0/],
    [{ sampler: { use: 'mixture', steps: [walk] } }, 'choices', /at least 1/],
    [{ sampler: 'nuts' }, 'sampler', /no permutation map/],
    [{ sampler: { ...walk, boundary: 'reflect' } }, 'sampler.boundary', /reflect/],
    [{ integer: true }, 'sampler', /no integer map/],
    [{ ...whole, shifts: [0.5] }, 'shifts.0', /whole number from 0 to 1/],
    [{ ...whole, shifts: [1], start: { x: [0], u: [2] } }, 'start.u.0', /whole number/],
    [{ ...whole, shifts: [1], start: { x: [2], u: [0] } }, 'start.x.0', /values \(0, 1\)/],
    [{ ...coin, target: { use: 'finite', weights: [0, 1] }, sampler: 'gibbs' }, 'start.x.0', /-Infinity/],
  ])('%j', (change, option, message) => expectRefusal('permutation-map', { ...good, ...change }, option, message));
});
