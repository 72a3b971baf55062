import { expect, test } from 'vitest';
import { expectationSchema, faultsOf } from './expectation';

const passes = (expected: object, x: object | undefined, status = 0) =>
  faultsOf(expectationSchema.parse({ source: '', ...expected }), {
    status,
    stdout: JSON.stringify({ results: { x }, warnings: ['It is biased.'] }),
    stderr: 'A bad step.',
  }).length === 0;

test.each([
  [
    { value: 10, abs: 1, rel: 0.1, sigmas: 2 },
    { value: 13, error: 0.5 },
    { value: 13.1, error: 0.5 },
  ],
  [{ value: 1 }, { value: 1 }, undefined],
  [{ value: 0, abs: 1 }, { value: 0 }, { value: null }],
  [
    { value: 1, maxError: 0.1 },
    { value: 1, error: 0.1 },
    { value: 1, error: 0.2 },
  ],
  [
    { value: 1, maxError: 0.1 },
    { value: 1, error: 0 },
    { value: 1, error: null },
  ],
  [
    { value: [[1, null]], sigmas: 1 },
    { value: [[2, 9]], error: [[1, 0]] },
    { value: [[2, 9]], error: [[0, 1]] },
  ],
  [{ value: [1, 2] }, { value: [1, 2] }, { value: [1] }],
  [{ min: 0, max: 1 }, { value: [0, 1] }, { value: [0, 2] }],
  [{ min: 0 }, { value: 0 }, { value: -1 }],
  [{ value: 'a' }, { value: 'a' }, { value: 'b' }],
])('%j passes %j and fails %j', (x, good, bad) => {
  expect([good, bad].map((got) => passes({ results: { x } }, got))).toEqual([true, false]);
});

test('warnings, refusals and the exit status must match', () => {
  expect(['bias', 'short'].map((warns) => passes({ warns }, {}))).toEqual([true, false]);
  expect(['step', 'file'].map((refuses) => passes({ refuses }, {}, 2))).toEqual([true, false]);
  expect([passes({ refuses: 'step' }, {}, 1), passes({}, {}, 2)]).toEqual([false, false]);
});
