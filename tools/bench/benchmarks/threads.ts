import { availableParallelism } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { median } from 'simple-statistics';
import { atLeast, type Benchmark, figure, mustHold, Skip } from '../benchmark';
import { runErgode, type Settings } from '../ergode';
import { neon } from '../systems';

const PAIRS = 3;
/** The example itself is so short that a third of it is Node's start-up and compiler, which threads do not share out. */
const LONG_RUN = 10_000;

interface Comparison {
  readonly rows: string[][];
  readonly speedUp: number;
  readonly identical: boolean;
}

async function compare(label: string, settings: Settings): Promise<Comparison> {
  const pairs = [];
  while (pairs.length < PAIRS) {
    pairs.push([await runErgode(neon.experiment, 1, settings), await runErgode(neon.experiment, 2, settings)]);
  }
  const gains = pairs.map(([one, two]) => one.cost.wallSeconds / two.cost.wallSeconds);
  const results = pairs.flat().map(({ document }) => document.results);
  const costs = pairs.map((pair) => pair.flatMap(({ cost }) => [cost.wallSeconds, cost.cpuSeconds]));
  return {
    rows: costs.map((seconds, k) => [label, ...[...seconds, gains[k]].map(figure)]),
    speedUp: median(gains),
    identical: results.every((each) => isDeepStrictEqual(each, results[0])),
  };
}

export const threads: Benchmark = {
  name: 'threads',
  summary: 'Wall time of neon on one and two threads, from start to exit',
  async run() {
    if (availableParallelism() < 2) throw new Skip('This needs two cores.');
    const example = await compare('The example', {});
    const long = await compare(`${LONG_RUN} steps`, { 'method.iterations': LONG_RUN });
    const heading = ['Run', 'One thread, wall s', 'CPU s', 'Two threads, wall s', 'CPU s', 'Speed-up'];
    return {
      tables: [[heading, ...example.rows, ...long.rows]],
      targets: [
        atLeast(`Median speed-up, ${LONG_RUN} steps`, long.speedUp, 1.6),
        mustHold('Identical results', example.identical && long.identical),
      ],
      notes: [`The example's own median speed-up is ${figure(example.speedUp)}.`],
    };
  },
};
