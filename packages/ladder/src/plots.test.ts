import { expect, test } from 'vitest';
import { resolveLadder } from './options';
import { afterEarlierRungs, extrapolationPlots } from './plots';
import { ladderResults } from './results';

test('the plot of an extrapolation passes through exact rungs, and ends at the result', () => {
  const ladder = resolveLadder({ timeStep: [0.4, 0.2, 0.1], order: 1 } as never);
  const rungs = ladder.values.map((step) => ({ energy: { value: [1 + 2 * step, 5 - step], error: [0.1, 0.2] } }));
  const results = ladderResults(ladder, rungs, ['energy'], () => undefined);
  const plots: any[] = extrapolationPlots(ladder, results, ['energy']);
  expect(plots.map(({ title }) => title)).toEqual(['energy[0], extrapolated', 'energy[1], extrapolated']);
  const [fit, points] = plots[1].curves;
  fit.x.forEach((x: number, k: number) => expect(fit.y[k]).toBeCloseTo(5 - x, 12));
  expect([fit.x[0], fit.error[0], points.y]).toEqual([
    0,
    (results.energyExtrapolated.error as number[])[1],
    [4.6, 4.8, 4.9],
  ]);
});

test('the burn-in of the finest rung counts from the start of the trace', () => {
  expect(afterEarlierRungs([{ type: 'trace', title: 'e', column: 'e', burnIn: 30 }], 200)).toMatchObject([
    { burnIn: 230 },
  ]);
});
