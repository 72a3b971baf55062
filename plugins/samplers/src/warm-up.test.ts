import { sampleCovariance, standardDeviation } from 'simple-statistics';
import { expect, test } from 'vitest';
import { normals, runChain, targetOf } from '../test/bind';
import { addDraw, newMoments, shrunkCovariance } from './parts/moments';
import { windowEdges } from './parts/warm-up';

test.each([
  [1000, [75, 100, 150, 250, 450, 950]],
  [150, [75, 100]],
  [100, [15, 90]],
  [19, []],
])('the windows of %i iterations', (iterations, edges) => expect(windowEdges(iterations)).toEqual(edges));

test('the covariance of a window is (n S + 0.005 I) / (n + 5)', () => {
  const columns = [
    [1, 4, 2, 8, 5],
    [3, -1, 0, 2, 7],
  ];
  const moments = newMoments(2, 'dense');
  columns[0].forEach((a, row) => addDraw(moments, Float64Array.of(a, columns[1][row])));
  const expected = columns.flatMap((a) =>
    columns.map((b) => (5 * sampleCovariance(a, b) + (a === b ? 0.005 : 0)) / 10),
  );
  expect([...shrunkCovariance(moments)]).toEqual(expected.map((value) => expect.closeTo(value, 12)));
});

const sds = [0.05, 1, 300];
const expectNear = (got: number, wanted: number, factor: number) =>
  expect(Math.abs(Math.log(got / wanted))).toBeLessThan(Math.log(factor));

test.each(['nuts', 'hmc'])('%s learns scales that differ by 6,000, and reaches its acceptance', (use) => {
  const { variances, meanAcceptance } = runChain({ use, targetAcceptance: 0.9 }, normals(sds), [1, 1, 1], 1000, 1000);
  sds.forEach((sd, i) => expectNear(Math.sqrt(variances[i]), sd, 1.3));
  expect(meanAcceptance).toBeGreaterThan(0.87);
  expect(meanAcceptance).toBeLessThan(0.98);
});

test.each([
  ['joint', 0.234],
  ['each', 0.44],
])('rwm with %s updates aims at %f', (update, wanted) => {
  const { rows, meanAcceptance } = runChain({ use: 'rwm', update }, normals(sds), [1, 1, 1], 4000, 10000);
  expectNear(meanAcceptance, wanted, 1.6);
  sds.forEach((sd, i) => expectNear(standardDeviation(rows.map((row: number[]) => row[i])), sd, 1.15));
});

test('a dense metric takes out a correlation of 0.999', () => {
  const target = targetOf([-Infinity, -Infinity], [Infinity, Infinity], ([a, b], out) => {
    out.set([0.999 * b - a, 0.999 * a - b].map((force) => force / (1 - 0.999 ** 2)));
    return (a * out[0] + b * out[1]) / 2;
  });
  const stepOf = (metric: string) => runChain({ use: 'nuts', metric }, target, [0, 0], 500, 1).stepSize;
  expect(stepOf('dense')).toBeGreaterThan(0.4);
  expect(stepOf('diagonal')).toBeLessThan(0.1);
});

test.each([0, 1, 5, 19, 20, 30])('a warm-up of %i leaves a step that works', (warmup) => {
  for (let seed = 1; seed <= 5; seed++) {
    const target = normals(new Array(10).fill(1e-3));
    const start = Array.from({ length: 10 }, (_, i) => (i % 2 ? 1e-3 : -1e-3));
    expect(runChain({ use: 'nuts' }, target, start, warmup, 100, seed).meanAcceptance).toBeGreaterThan(0.4);
  }
});

test('nothing adapts after warm-up, even in a step that a mixture seldom picks', () => {
  const spec = { use: 'mixture', weights: [1, 9], steps: [{ use: 'hmc' }, { use: 'rwm' }] };
  const [early, late] = [100, 1000].map((draws) => runChain(spec, normals([3, 4]), [0, 0], 1000, draws));
  expect([late.stepSize, late.variances]).toEqual([early.stepSize, early.variances]);
  expectNear(late.variances[1], 16, 2.5);
  expectNear(late.moves, 100, 1.4);
});

test('a given step size or covariance stays, and sol-hmc stops at a quarter turn', () => {
  const run = (spec: object) => runChain(spec, normals([1, 1]), [0, 0], 200, 1);
  expect(run({ use: 'hmc', stepSize: 0.3 })).toMatchObject({ stepSize: 0.3, variances: [1, 1] });
  expect(run({ use: 'nuts', covariance: [2, 3] }).variances).toEqual([2, 3]);
  expect(run({ use: 'sol-hmc' })).toMatchObject({ stepSize: expect.closeTo(Math.PI / 2, 10), variances: [1, 1] });
});

test.each(['hmc', 'nuts', 'rwm'])('%s tunes itself on a flat box', (use) => {
  const flat = targetOf([0], [1e-3], (_, out) => (out[0] = 0));
  const { rows } = runChain({ use, boundary: 'reflect' }, flat, [1e-4], 500, 3000);
  expectNear(standardDeviation(rows.flat()), 1e-3 / Math.sqrt(12), 1.05);
});
