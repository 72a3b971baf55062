import { availableParallelism } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { median } from 'simple-statistics';
import { atLeast, type Benchmark, figure, mustHold, Skip } from '../benchmark';
import { type ErgodeRun, runErgode } from '../ergode';
import { neon } from '../systems';

const PAIRS = 3;

export const threads: Benchmark = {
  name: 'threads',
  summary: 'Wall time of the whole neon example on one and two threads',
  async run() {
    if (availableParallelism() < 2) throw new Skip('This needs two cores.');
    const pairs: ErgodeRun[][] = [];
    while (pairs.length < PAIRS) pairs.push([await runErgode(neon.experiment, 1), await runErgode(neon.experiment, 2)]);

    const gains = pairs.map(([one, two]) => one.cost.wallSeconds / two.cost.wallSeconds);
    const results = pairs.flat().map(({ document }) => document.results);
    const identical = results.every((each) => isDeepStrictEqual(each, results[0]));
    const rows = pairs.map((pair, k) => [
      k + 1,
      ...pair.flatMap(({ cost }) => [cost.wallSeconds, cost.cpuSeconds]),
      gains[k],
    ]);
    const heading = ['Pair', 'One thread, wall s', 'CPU s', 'Two threads, wall s', 'CPU s', 'Speed-up'];
    return {
      tables: [[heading, ...rows.map((row) => row.map(figure))]],
      targets: [atLeast('Median speed-up', median(gains), 1.6), mustHold('Identical results', identical)],
    };
  },
};
