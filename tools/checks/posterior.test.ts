// Ergode's summaries and saved draws against R's packages posterior and rstan.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { testContext } from '@ergode/testkit';
import { describe, expect, test } from 'vitest';
import { SAVED_RUNS, temporaryFolder } from '../../plugins/diagnose/test/runs';
import { summary } from '../../plugins/estimators/src';
import { AWKWARD_SERIES } from '../../plugins/estimators/test/series';
import { runMethod } from '../../plugins/fri/test/run';
import { Skip } from '../bench/benchmark';
import { findRstan } from '../bench/peers/rstan';

const STATISTICS = ['mean', 'sd', 'mcse', 'ess', 'essTail', 'rhat', 'q5', 'median', 'q95'];

/** Prints the statistics of each variable of `draws`, and then the error of its sd. */
const REPORT = `
for (name in setdiff(variables(draws), "lp__")) {
  x <- extract_variable_matrix(draws, name)
  values <- c(mean(x), sd(x), mcse_mean(x), ess_bulk(x), ess_tail(x), rhat(x), quantile(x, c(.05, .5, .95)), mcse_sd(x))
  cat("ROW", name, sprintf("%.17g", values), "\\n")
}`;

function summariesInR(load: string, skip: (reason: string) => never) {
  let program;
  try {
    program = findRstan();
  } catch (error) {
    if (!(error instanceof Skip)) throw error;
    console.warn(`SKIPPED: ${error.message}`);
    skip(error.message);
  }
  const script = join(temporaryFolder(), 'check.R');
  writeFileSync(script, `suppressMessages(library(posterior))\ndraws <- ${load}${REPORT}`);
  const { status, stdout, stderr } = spawnSync(program, [script], { encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  return [...stdout.matchAll(/^ROW (\S+) (.*) $/gm)].map(([, name, rest]) => ({
    name,
    values: rest.split(' ').map(Number),
  }));
}

function expectSame(label: string, ours: any[], theirs: number[]) {
  ours.forEach((value, k) => {
    const what = `${label}: ${STATISTICS[k] ?? 'error of sd'}`;
    // The two draws beside the median are equally far from it only up to rounding, which may break their tie.
    const tolerance = STATISTICS[k] === 'rhat' ? 1e-4 : 1e-9;
    if (Number.isNaN(theirs[k])) expect(value, what).toBeNull();
    else expect(Math.abs(value - theirs[k]), what).toBeLessThanOrEqual(tolerance * Math.abs(theirs[k]) + 1e-14);
  });
}

describe.runIf(process.env.ERGODE_SLOW)('R', () => {
  test.for(Object.entries(AWKWARD_SERIES))('posterior gives the same summary: %s', ([name, chains], { skip }) => {
    const file = join(temporaryFolder(), 'x.txt');
    writeFileSync(file, `${chains.map((chain) => chain.join('\n')).join('\n')}\n`);
    const load = `as_draws_array(array(scan(${JSON.stringify(file)}), c(${chains[0].length}, ${chains.length}, 1)))`;
    const [{ values }] = summariesInR(load, skip);
    const { results } = summary.create({}, testContext()).estimate({ name, chains });
    expectSame(name, [...STATISTICS.map((statistic) => results[statistic].value), results.sd.error], values);
  });

  const saved = Object.keys(SAVED_RUNS).flatMap((name) => ['stan', 'table'].map((format) => [name, format]));
  test.for(saved)('the draws of %s, saved as %s, have the same summaries', async ([name, format], { skip }) => {
    const file = join(temporaryFolder(), 'fit.csv');
    const { results } = await runMethod('mcmc', { ...SAVED_RUNS[name], output: { file, format } });
    const load =
      format === 'stan'
        ? `as_draws_array(as.array(rstan::read_stan_csv(Sys.glob(${JSON.stringify(file.replace('fit.', 'fit-*.'))}))))`
        : `as_draws_df(read.csv(${JSON.stringify(file)}, check.names = FALSE))`;
    const rows = summariesInR(load, skip);
    const means = Object.keys(results).filter((key) => key.startsWith('mean.'));
    expect(rows).toHaveLength(means.flatMap((key) => [results[key].value].flat(2)).length);
    for (const { name: element, values } of rows) {
      const [variable, ...indices] = element.split(/[[,\]]/).filter(Boolean);
      const pick = (statistic: string) =>
        indices.reduce((list, i) => list[Number(i) - 1], results[`${statistic}.${variable}`].value);
      expectSame(element, STATISTICS.map(pick), values);
    }
  });
});
