// Runs the examples of the manual, and checks the exact means that it states.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { expectWithinErrors, runMethod } from '../../fri/test/run';

function examplesOf(page: string) {
  const text = readFileSync(new URL(`../../../docs/${page}`, import.meta.url), 'utf8');
  return [...text.matchAll(/```yaml\n(.*?)```/gs)].map(([, block]) => parse(block));
}

test('the first example of mcmc.md', async () => {
  const [{ method, seed }] = examplesOf('mcmc.md');
  const { results, warnings } = await runMethod('mcmc', method, seed);
  expectWithinErrors(results['mean.rate'], 5 / 7, 0.015);
  expect(warnings).toEqual([]);
});

const [{ method, seed }, ...changes] = examplesOf('samplers.md');

test.each([{}, ...changes].map((change, index) => [index + 1, change]))(
  'example %i of samplers.md',
  async (_, change) => {
    const { results } = await runMethod('mcmc', { ...method, ...change }, seed);
    for (const [name, exact] of Object.entries({ a: 0.5, b: 0.25, spread: 2, share: 0.75 })) {
      expectWithinErrors(results[`mean.${name}`], exact, 0.03);
    }
    // Var b = Var a / 4 + E[spread²] / 16.
    expect(results['sd.b'].value).toBeCloseTo(Math.sqrt(1 / 4 + 4.5 / 16), 1);
  },
);
