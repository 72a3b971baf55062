import { serialCommunicator } from '@ergode/kernel';
import { deriveRandom, fillNormal, reblockingPlot } from '@ergode/numerics';
import { expect, test } from 'vitest';
import { stanColumns, stanHeader, tableHeader } from './layouts';
import { drawsPlots } from './plots';

function normals(length: number, path: string) {
  return fillNormal(new Float64Array(length), deriveRandom(1, path));
}

function plotsOf(chains: Float64Array[], width = 1, results = {}): any[] {
  const variables = [{ name: 'x', shape: width > 1 ? [width] : [] }];
  const draws = { variables, chains: chains.length, length: chains[0].length / width, own: { ...chains } };
  return drawsPlots(draws, results, serialCommunicator);
}

test('a histogram follows the density, and the ranks of like chains are even', () => {
  const [histogram, ranks] = plotsOf([0, 1, 2, 3].map((chain) => normals(20_000, `${chain}`)));
  histogram.heights.forEach((height: number, k: number) => {
    const [a, b] = histogram.edges.slice(k);
    const expected = (80_000 * (b - a) * Math.exp(-(((a + b) / 2) ** 2) / 2)) / Math.sqrt(2 * Math.PI);
    expect(Math.abs(height - expected)).toBeLessThan(5 * Math.sqrt(expected) + 1);
  });
  // A count has the variance 1000 about the mean of its bin.
  for (const counts of ranks.counts) for (const count of counts) expect(Math.abs(count - 1000)).toBeLessThan(160);
});

test('the ranks of like chains are even however long they are', () => {
  const [, ranks] = plotsOf([0, 1].map((chain) => normals(200_000, `${chain}`)));
  ranks.counts[0].forEach((count: number, bin: number) => {
    expect(Math.abs(count + ranks.counts[1][bin] - 20_000)).toBeLessThan(1);
  });
});

test('a chain that lies apart has ranks of its own', () => {
  const [, ranks] = plotsOf([normals(1000, 'a'), normals(1000, 'b').map((value) => value + 20)]);
  expect(Math.max(...ranks.counts[0].slice(10), ...ranks.counts[1].slice(0, 9))).toBe(0);
});

test('whole numbers get a bin each, and their ties do not make ranks uneven', () => {
  const [histogram, ranks] = plotsOf(
    [0, 1].map(() => Float64Array.from({ length: 1000 }, (_, k) => Number(k % 3 === 0))),
  );
  expect([histogram.edges, histogram.heights]).toEqual([
    [-0.5, 0.5, 1.5],
    [1332, 668],
  ]);
  for (const count of ranks.counts.flat()) expect(count).toBeCloseTo(50, 1);
});

test('338 parameters in 100 chains stay small, and the worst of each is shown', () => {
  const chains = Array.from({ length: 100 }, (_, chain) => normals(338 * 40, `${chain}`));
  for (let row = 0; row < 40; row++) chains[70][338 * row + 200] += 10;
  const plots = plotsOf(chains, 338, {
    'rhat.x': { value: Array.from({ length: 338 }, (_, k) => (k === 200 ? 2 : 1)) },
  });
  expect(JSON.stringify(plots).length).toBeLessThan(30_000);
  expect(plots.find(({ title }) => title === 'x[201], ranks').chains).toContain(71);
});

test('the reblocking curve of an AR(1) series levels off at its known error', () => {
  const [steps, phi] = [2 ** 16, 0.8];
  const series = normals(steps, 'ar');
  for (let k = 1; k < steps; k++) series[k] += phi * series[k - 1];
  const [{ x, y, error }]: any = reblockingPlot('x', [series])[0].curves;
  const at = x.indexOf(256);
  expect(Math.abs(y[at] - 1 / (1 - phi) / Math.sqrt(steps))).toBeLessThan(3 * error[at]);
  expect(y[0] * Math.sqrt(steps * (1 - phi ** 2))).toBeCloseTo(1, 1);
  expect(reblockingPlot('x', [new Float64Array(100)])).toEqual([]);
});

test('a name in saved draws cannot become a formula', () => {
  const variables = [{ name: '=1+1', shape: [] }];
  expect(tableHeader(variables)).toBe(`".chain",".iteration","'=1+1"\n`);
  expect(stanHeader(stanColumns(variables), { id: 1, seed: 1, draws: 1, warmup: 0, thin: 1 })).toContain(",'=1+1\n");
});
