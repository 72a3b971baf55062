import { InputError, RunError } from '@ergode/kernel';
import { runExperiment } from '@ergode/runtime';
import { describe, expect, test } from 'vitest';
import { EXACT, expectRefusal, molecule, pivotal, plugins, runFri } from '../test/run';

const matrix = (...rows: number[][]) => ({ use: 'matrix', rows });
const plain = { operator: matrix([1, 2], [3, 4]), compressor: pivotal(10), iterations: 20 };
const water = { operator: molecule('h2o-sto3g'), compressor: pivotal(30), trial: 'reference', iterations: 20 };
const entries = (...list: unknown[][]) => ({ entries: list });

describe('refusals', () => {
  test.each([
    ['burnIn', /leaves none/, { ...plain, burnIn: 20 }],
    ['matrixCompressor', /unbiased/, { ...plain, matrixCompressor: { use: 'truncate', keep: 5 } }],
    ['which', /lowest energy/, { ...water, which: 'highest' }],
    ['timeStep', /take no time step/, { ...plain, timeStep: 0.1 }],
    ['timeStep', /unstable/, { ...plain, which: 'lowest', timeStep: 1 }],
    ['timeStep', /unstable/, { ...water, timeStep: 1 }],
    ['trial', /only for a symmetric/, { ...plain, trial: 'selected-ci' }],
    ['trial', /3 entries/, { ...plain, trial: [1, 2, 3] }],
    ['trial', /no numbers/, { ...water, trial: [1, 2] }],
    ['trial', /cannot start from "ones"/, { ...water, trial: 'ones' }],
    ['start', /cannot start from "ones"/, { ...water, start: 'ones' }],
    ['start', /is zero/, { ...plain, start: [0, 0] }],
    ['start.entries.1', /twice/, { ...plain, start: entries([1, 1], [1, 2]) }],
    ['start.entries.0', /not a determinant/, { ...water, start: entries(['22', 1]) }],
    ['projections.1.entries.0', /from 0 to 1/, { ...plain, projections: ['ones', entries([2, 1])] }],
  ])('%s: %s', async (option, message, options) => {
    const error = await runFri(options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ message: expect.stringMatching(message), location: { option: `method.${option}` } });
  });

  test('a matrix compressor needs an operator that can sample', () => {
    const operator = { use: 'ising-transfer', spins: 4, temperature: 2 };
    return expectRefusal(
      'fri',
      { ...plain, operator, matrixCompressor: pivotal(5) },
      'matrixCompressor',
      /cannot sample/,
    );
  });

  test('a start that compression wipes out', async () => {
    const options = { ...plain, compressor: { use: 'rounding', keep: 1 }, iterations: 1 };
    const outcomes = [];
    for (let seed = 1; seed <= 20; seed++) outcomes.push(await runFri(options, seed).catch((thrown) => thrown));
    expect(outcomes.find((each) => each instanceof InputError)?.message).toMatch(/Nothing of the start/);
  });

  test('memory follows keep, and not the dimension', async () => {
    const run = (keep: number) => {
      const method = {
        use: 'fri',
        ...water,
        operator: molecule('c2-ccpvdz'),
        compressor: pivotal(keep),
        iterations: 1,
      };
      return runExperiment({ method }, { plugins, memory: 2e8 });
    };
    await expect(run(1e7)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(/of memory/) });
    expect((await run(100)).results.dimension.value).toBe(27_944_940);
  });
});

test.each([
  [/vanished/, { operator: matrix([0, 1], [0, 0]) }],
  [/no overlap/, { operator: matrix([1, 0], [0, 2]), trial: [1, 0], start: [0, 1] }],
])('a run with no answer fails: %s', async (message, options) => {
  const error = await runFri({ ...plain, ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toMatch(message);
});

describe('warnings', () => {
  const noise = expect.stringMatching(/sinks into its noise/);
  const larger = { operator: molecule('h2o-631g'), iterations: 150 };

  // Without initiators, the sign problem sets in between 400 and 500.
  test('a keep too small for the sign problem', async () => {
    const { error, warnings } = await runFri({ ...larger, compressor: pivotal(200) });
    expect(error).toBeGreaterThan(1e-3);
    expect(warnings).toContainEqual(noise);
  });

  test('none of noise at a healthy keep', async () => {
    const { value, error, warnings, results } = await runFri({ ...larger, compressor: pivotal(700) });
    expect(Math.abs(value - EXACT['h2o-631g'])).toBeLessThan(Math.min(4 * error, 5e-4));
    expect(warnings).not.toContainEqual(noise);
    expect(results.energy.note).toBeUndefined();
  });

  test('initiators cure the noise, and the result owns up to their bias', async () => {
    const { warnings, results } = await runFri({ ...larger, compressor: pivotal(200), initiator: 1 });
    expect(warnings).not.toContainEqual(noise);
    expect(results.energy.note).toMatch(/bias of the initiator/);
  });

  test.each(['autocorrelation-time', 'reblocking'])('a short run, by %s', async (estimator) => {
    expect((await runFri({ ...water, estimator, iterations: 30 })).warnings).toContainEqual(
      expect.stringMatching(/short/),
    );
    expect((await runFri({ ...water, estimator, iterations: 5000 })).warnings).toEqual([]);
  });

  test('truncation is biased', async () => {
    const { warnings } = await runFri({ ...water, compressor: { use: 'truncate', keep: 30 } });
    expect(warnings).toContainEqual(expect.stringMatching(/biased/));
  });

  test.each([
    ['a complex pair', matrix([1, -2], [2, 1])],
    ['opposite values', matrix([0, 1, 0], [1, 0, 1], [0, 1, 0])],
  ])('dominant eigenvalues that are %s', async (_, operator) => {
    expect((await runFri({ ...plain, operator, iterations: 400 })).warnings).not.toEqual([]);
  });
});
