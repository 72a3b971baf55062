// The tables and figure 6 of Neal (2012), "How to view an MCMC simulation as a permutation".
import { deriveRandom } from '@ergode/numerics';
import { mean, rootMeanSquare, sampleStandardDeviation } from 'simple-statistics';
import { describe, expect, test } from 'vitest';
import { runMethod } from '../../plugins/fri/test/run';
import { box, lattice } from '../../plugins/permutation/test/targets';

/** The paper's value and its error. */
type Entry = [number, number];

const chains = { sampler: 'gibbs', streams: 'permutation', chains: 100, errors: 'between-chains' };
const FACTOR = 1.5;

/** The paper's pairs alternate between iterations. Between updates, 0.231 and 0.452 give a quarter of its error. */
const byIteration = (shifts: number[] | undefined, updates: number) =>
  shifts?.flatMap((shift) => new Array(updates).fill(shift));

const shown = (value: number, error: number) => `${value.toFixed(4)} ± ${error.toFixed(4)}`;

/** Two runs of one experiment agree within their errors, and those are of one size. */
function expectRepeat(value: number, error: number, [paper, paperError]: Entry) {
  expect(Math.abs(value - paper)).toBeLessThan(4 * Math.hypot(error, paperError));
  expect(Math.abs(Math.log(error / paperError))).toBeLessThan(Math.log(FACTOR));
}

describe.runIf(process.env.ERGODE_SLOW)('permutation MCMC', () => {
  // prettier-ignore
  test.each<[number[] | undefined, Entry, Entry, Entry]>([
    [undefined, [-26.914, 0.07], [-0.389, 0.336], [14.72, 0.04]],
    [[0.2, 0.6], [-24.201, 0.041], [0.127, 0.249], [13.633, 0.027]],
    [[0.3], [-25.512, 0.048], [-0.025, 0.268], [14.178, 0.027]],
    [[0.213, 0.631], [-26.876, 0.061], [0.055, 0.303], [14.705, 0.035]],
    [[0.292], [-26.893, 0.054], [-0.266, 0.271], [14.721, 0.032]],
    [[0.237], [-26.877, 0.05], [-0.069, 0.27], [14.733, 0.029]],
  ])('section 7, Ising model, shifts %j', async (shifts, ...paper) => {
    const { results } = await runMethod('mcmc', { ...chains, target: lattice, shifts: byIteration(shifts, 20), warmup: 0, draws: 1000 });
    const means = ['energy', 'magnetization', 'absMagnetization'].map((name) => results[`mean.${name}`]);
    console.log(`${shifts ?? 'random'}: ${means.map(({ value, error }) => shown(value, error)).join(', ')}`);
    means.forEach(({ value, error }, k) => expectRepeat(value, error, paper[k]));
  });

  // prettier-ignore
  test.each<[number[] | undefined, Entry, Entry, Entry, Entry]>([
    [undefined, [0.2333, 0.007], [0.2156, 0.0072], [0.5874, 0.0072], [0.6013, 0.0066]],
    [[0.231, 0.452], [0.2408, 0.0119], [0.2245, 0.0122], [0.5792, 0.0094], [0.5944, 0.009]],
    [[0.211], [0.2388, 0.0023], [0.2216, 0.0023], [0.5893, 0.0046], [0.6018, 0.0045]],
    [[0.017], [0.2267, 0.0055], [0.2087, 0.0052], [0.5969, 0.0112], [0.611, 0.0109]],
    [[0], [0.4431, 0.0742], [0.4001, 0.077], [1.0609, 0.0974], [1.1092, 0.0828]],
  ])('section 7, truncated normal, shifts %j', async (shifts, ...paper) => {
    // Fixed shifts never forget the starts, which the paper draws uniformly from the box.
    const random = deriveRandom(1, 'starts');
    const start = () => ({ x: box.lower.map((lower, i) => lower + (box.upper[i] - lower) * random.uniform()) });
    const init = Array.from({ length: 100 }, start);
    const { results } = await runMethod('mcmc', { ...chains, target: box, shifts: byIteration(shifts, 2), init, warmup: 10, draws: 990 });
    const { value, error } = results['mean.x'];
    const squares = [0, 1].map((i) => value[i] ** 2 + results['sd.x'].value[i] ** 2);
    const row = [...[0, 1].map((i) => shown(value[i], error[i])), ...squares.map((square) => square.toFixed(4))];
    console.log(`${shifts ?? 'random'}: ${row.join(', ')}`);
    for (const i of [0, 1]) {
      expectRepeat(value[i], error[i], paper[i]);
      const [square, squareError] = paper[2 + i];
      expect(Math.abs(squares[i] - square)).toBeLessThan(4 * Math.SQRT2 * squareError);
    }
  });

  const banana = {
    use: 'model',
    parameters: { a: {}, b: {} },
    model: 'bSquared = b^2\na ~ normal(0, 1)\nb ~ normal(a^2 - 1, 1)',
    report: ['bSquared'],
  };

  async function bananaRuns(sd: number, options: object) {
    const common = { target: banana, proposal: { use: 'normal', sd }, sampler: { use: 'rwm', scale: 4 }, ...options };
    const runs = [];
    for (let seed = 1; seed <= 40; seed++) runs.push(await runMethod('importance-sampling', common, seed));
    const estimates = runs.map(({ results }) => results['mean.bSquared']);
    const values = estimates.map(({ value }) => value);
    const summary = {
      mean: mean(values),
      scatter: sampleStandardDeviation(values),
      error: rootMeanSquare(estimates.map(({ error }) => error)),
      ess: mean(runs.map(({ results }) => results.ess.value)),
      warned: runs.filter(({ warnings }) => warnings.length > 0).length,
    };
    console.log(`sd ${sd}, ${JSON.stringify(options)}: ${JSON.stringify(summary)}`);
    return summary;
  }

  test('figure 6: a narrow proposal is wrong, and says so', async () => {
    const { mean, warned } = await bananaRuns(0.3, {});
    expect(mean).toBeLessThan(1);
    expect(warned).toBeGreaterThanOrEqual(30);
  });

  test.each([false, true])(
    'figure 6: 500 transitions repair it, with honest errors (stratified: %s)',
    async (stratified) => {
      const { mean, scatter, error } = await bananaRuns(0.3, { transitions: 500, stratified });
      expect(Math.abs(mean - 3)).toBeLessThan((4 * scatter) / Math.sqrt(40));
      expect(Math.abs(Math.log(error / scatter))).toBeLessThan(Math.log(FACTOR));
    },
  );

  test.each([
    [0, 5.5],
    [500, 3],
  ])('section 6: with %d transitions a wide proposal loses a factor of about %d', async (transitions, factor) => {
    const { ess } = await bananaRuns(3, { transitions });
    expect(Math.abs(2000 / ess / factor - 1)).toBeLessThan(0.15);
  });
});
