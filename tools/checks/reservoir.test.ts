// Dobson et al. (2020) rank three samplers on a reservoir with 338 parameters. This is a different problem of that size.
import { readFileSync } from 'node:fs';
import { median, rootMeanSquare } from 'simple-statistics';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { runMethod } from '../../plugins/fri/test/run';

const { target } = parse(readFileSync(new URL('../../apps/examples/reservoir.yaml', import.meta.url), 'utf8')).method;
const CHAINS = 4;

async function sample(sampler: object, leapfrogSteps: number, draws: number) {
  const common = { leapfrogSteps, covariance: 0.25, boundary: 'reflect', targetAcceptance: 0.9 };
  const { results } = await runMethod('mcmc', {
    target,
    sampler: { ...sampler, ...common },
    chains: CHAINS,
    warmup: 500,
    draws,
  });
  const all = (statistic: string, part = 'value'): number[] =>
    ['volume', 'transmissibility', 'productivity'].flatMap((name) => results[`${statistic}.${name}`][part]);
  const perDraw = [median(all('ess')), Math.min(...all('ess'))].map((ess) => ess / (CHAINS * draws));
  const shown = (factor: number) => perDraw.map((each) => (factor * each).toPrecision(2)).join(' and ');
  console.log(
    `${JSON.stringify(sampler)}, ${leapfrogSteps} steps of ${median(results.stepSize.value).toPrecision(2)}: ` +
      `median and least ESS ${shown(1)} a draw, ${shown(1000 / leapfrogSteps)} for 1,000 gradients`,
  );
  return { efficiency: perDraw[0], means: all('mean'), errors: all('mean', 'error') };
}

test.runIf(process.env.ERGODE_SLOW).each([
  [5, 4000],
  [20, 1000],
])('with %d leapfrog steps the samplers agree, and keeping the velocity pays', async (leapfrogSteps, draws) => {
  const hmc = await sample({ use: 'hmc' }, leapfrogSteps, draws);
  for (const use of ['horowitz', 'sol-hmc']) {
    const { efficiency, means, errors } = await sample({ use, refresh: 0.5 }, leapfrogSteps, draws);
    const scores = means.map((mean, i) => (mean - hmc.means[i]) / Math.hypot(errors[i], hmc.errors[i]));
    expect(rootMeanSquare(scores)).toBeLessThan(1.3);
    expect(efficiency).toBeGreaterThan(hmc.efficiency);
  }
});
