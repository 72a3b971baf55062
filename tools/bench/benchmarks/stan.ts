import type { Value } from '@ergode/kernel';
import { formatBytes } from '@ergode/report';
import { atLeast, type Benchmark, figure, type Report } from '../benchmark';
import type { ErgodeRun } from '../ergode';
import { type ChainSizes, findRstan, type ParameterSummary, runRstan, type StanRun } from '../peers/rstan';
import { eightSchools, logisticRegression, type Posterior, samplePosterior } from '../posteriors';
import { inTemporaryFolder } from '../programs';

const STAN_DEFAULTS: ChainSizes = { chains: 4, warmup: 1000, draws: 1000 };

/** Ergode's summary of a scalar or of an element of a vector. */
function summaryOf({ document }: ErgodeRun, element: string): ParameterSummary {
  const [name, index] = element.split(/[[\]]/);
  const pick = (value?: Value): number => Number(Array.isArray(value) ? value[Number(index) - 1] : value);
  const { [`mean.${name}`]: mean, [`ess.${name}`]: ess } = document.results;
  return { mean: pick(mean?.value), error: pick(mean?.error), ess: pick(ess?.value) };
}

/** Ergode's summaries of all that Stan reports. Throws if the two sampled different posteriors. */
function matching(ours: ErgodeRun, peer: StanRun): ParameterSummary[] {
  return [...peer.parameters].map(([name, theirs]) => {
    const own = summaryOf(ours, name);
    if (Math.abs(own.mean - theirs.mean) < 5 * Math.hypot(own.error, theirs.error)) return own;
    throw new Error(
      `The mean of ${name} is ${own.mean} ± ${own.error}, but rstan has ${theirs.mean} ± ${theirs.error}.`,
    );
  });
}

function leastSize(parameters: Iterable<ParameterSummary>): number {
  return Math.min(...[...parameters].map(({ ess }) => ess));
}

function samplingSeconds({ document: { usage } }: ErgodeRun): number {
  return usage.cpuSeconds - usage.setupCpuSeconds;
}

/** On a small model the summary is much of either program's time, so both are timed with it and without. */
async function race(folder: string, posterior: Posterior, sizes: ChainSizes, wanted: number): Promise<Report> {
  const program = findRstan();
  const ours = await samplePosterior(folder, posterior, sizes);
  // The same draws, with the cheapest estimator.
  const bare = samplingSeconds(await samplePosterior(folder, posterior, sizes, { estimators: ['reblocking'] }));
  const peers: [string, StanRun][] = [];
  for (const [label, model] of Object.entries(posterior.models)) {
    peers.push([label, await runRstan(program, { model, data: posterior.data, ...sizes })]);
  }
  const [size] = peers.map(([, peer]) => leastSize(matching(ours, peer)));
  const seconds = samplingSeconds(ours);
  const row = (label: string, ess: number, time: number): string[] => [
    label,
    ...[ess, time, ess / time, size / seconds / (ess / time)].map(figure),
  ];
  const [[, rival]] = peers;
  const sizeRatio = size / leastSize(rival.parameters.values());
  return {
    tables: [
      [
        ['Program', 'Least bulk ESS', 'CPU s', 'ESS / CPU s', 'Ergode / this'],
        row('Ergode, with its summary', size, seconds),
        row('  with reblocking alone', size, bare),
        ...peers.flatMap(([label, { version, parameters, samplingCpuSeconds, loopSeconds }]) => [
          row(`rstan ${version}, ${label}: sampling()`, leastSize(parameters.values()), samplingCpuSeconds),
          row("  its loops alone, by Stan's clock", leastSize(parameters.values()), loopSeconds),
        ]),
      ],
    ],
    targets: [
      atLeast(
        'Least bulk ESS / CPU s, with summaries, Ergode / rstan',
        (sizeRatio * rival.samplingCpuSeconds) / seconds,
        wanted,
      ),
      atLeast('The same without summaries', (sizeRatio * rival.loopSeconds) / bare, wanted),
    ],
    notes: [
      `${sizes.chains} chains of ${sizes.warmup} + ${sizes.draws} iterations. Warm-up counts. Starting the process, reading the data and compiling do not.`,
      ...ours.document.warnings,
    ],
  };
}

export const stanSchools: Benchmark = {
  name: 'stan-schools',
  summary: 'Effective draws for each CPU second on non-centred eight schools, against rstan',
  run: () => inTemporaryFolder((folder) => race(folder, eightSchools, { ...STAN_DEFAULTS, draws: 50_000 }, 2)),
};

export const stanLogistic: Benchmark = {
  name: 'stan-logistic',
  summary: 'Effective draws for each CPU second on a 1000 × 25 logistic regression, against rstan',
  run: () =>
    inTemporaryFolder((folder) => race(folder, logisticRegression(folder, 1000), { ...STAN_DEFAULTS, draws: 5000 }, 1)),
};

export const stanFirstResult: Benchmark = {
  name: 'stan-first-result',
  summary: 'From the command to the result on eight schools, against rstan with its compilation',
  async run() {
    const program = findRstan();
    const ours = await inTemporaryFolder((folder) => samplePosterior(folder, eightSchools, STAN_DEFAULTS));
    const [model] = Object.values(eightSchools.models);
    const peer = await runRstan(program, { model, data: eightSchools.data, ...STAN_DEFAULTS });
    const row = (label: string, { cost }: ErgodeRun | StanRun, parameters: Iterable<ParameterSummary>): string[] => [
      label,
      ...[cost.wallSeconds, cost.cpuSeconds, leastSize(parameters)].map(figure),
      formatBytes(cost.peakMemoryBytes),
    ];
    return {
      tables: [
        [
          ['Program', 'Wall s', 'CPU s', 'Least bulk ESS', 'Peak memory, without the compiler'],
          row('Ergode', ours, matching(ours, peer)),
          row(`rstan ${peer.version}`, peer, peer.parameters.values()),
        ],
      ],
      targets: [atLeast('CPU time, rstan / Ergode', peer.cost.cpuSeconds / ours.cost.cpuSeconds, 30)],
      notes: [`rstan compiles for ${figure(peer.compileCpuSeconds)} CPU s.`, ...ours.document.warnings],
    };
  },
};
