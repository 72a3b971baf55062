import { availableParallelism } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { formatBytes } from '@ergode/report';
import { median } from 'simple-statistics';
// eslint-disable-next-line @nx/enforce-module-boundaries -- The benchmark starts MPI just as the tests do.
import { findLauncher, type Launcher, MPI_NAMES } from '../../../apps/cli/test/mpi';
import { atLeast, atMost, type Benchmark, figure, mustHold, Skip } from '../benchmark';
import { ASSUMED_NETWORK, measurePeerCosts, predictStep, type StepCosts } from '../cluster-model';
import { type ErgodeRun, runCommand, scalar, type Settings } from '../ergode';
import { neon, sizes, TENFOLD } from '../systems';

const REPEATS = 3;
/** The vectors are full after the short run, so the difference of the two has only full steps. */
const [SHORT, LONG] = [200, 1200];
/** A small trial vector hides nothing, and without initiators the vectors fill at once. */
const FILLED: Settings = { 'method.trial.size': 100, 'method.initiator': 0, 'method.iterations': 100 };
const EMPTY = { keep: 300, samples: 1000 };

function onRanks(launcher: Launcher, ranks: number, settings: Settings): Promise<ErgodeRun> {
  console.error(`Running Ergode on ${ranks === 1 ? 'one rank' : `${ranks} ranks`} of ${launcher.name}`);
  return runCommand(['run', neon.experiment, '--mpi', '--threads', '1'], settings, (line) =>
    launcher.line(ranks, line),
  );
}

const steps = (iterations: number): Settings => ({ ...sizes(TENFOLD), 'method.iterations': iterations });

/** The largest rank's peak, above that of a run whose vectors are next to nothing. */
async function vectorBytes(launcher: Launcher, ranks: number): Promise<number> {
  const peak = async (size: typeof EMPTY): Promise<number> =>
    (await onRanks(launcher, ranks, { ...FILLED, ...sizes(size) })).document.usage.peakMemoryBytes;
  const rises = [];
  while (rises.length < REPEATS) rises.push((await peak(TENFOLD)) - (await peak(EMPTY)));
  return median(rises);
}

/** Rank 0's figures for one full step. */
function perStep(short: ErgodeRun, long: readonly ErgodeRun[]): Record<'wall' | 'calls' | 'bytes' | 'seconds', number> {
  const rise = (of: (usage: ErgodeRun['document']['usage']) => number | undefined): number =>
    (median(long.map(({ document }) => of(document.usage) ?? NaN)) - (of(short.document.usage) ?? NaN)) /
    (LONG - SHORT);
  return {
    wall: rise(({ wallSeconds }) => wallSeconds),
    calls: rise(({ mpi }) => mpi?.calls),
    bytes: rise(({ mpi }) => mpi?.bytes),
    seconds: rise(({ mpi }) => mpi?.seconds),
  };
}

function predictions(costs: StepCosts): string[][] {
  const heading = ['Samples on 1,000 ranks', 'Shards', 'Rounds', 'Work, ms', 'Bytes', 'Peers', 'Gathers', 'Step, ms'];
  const rows = [5e5, 5e6, 5e7, 5e8, 5e9].map((samples) => {
    const { shards, rounds, seconds, total, speedUp } = predictStep(samples, 1000, costs, ASSUMED_NETWORK);
    const times = [...Object.values(seconds), total].map((part) => figure(1000 * part));
    return [figure(samples), `${shards}`, `${rounds}`, ...times, figure(speedUp)];
  });
  return [[...heading, 'Speed-up'], ...rows];
}

export const mpi: Benchmark = {
  name: 'mpi',
  summary: 'Two ranks against one on neon with 500,000 samples a step, and the cost model for 1,000',
  async run() {
    const launchers = MPI_NAMES.flatMap((name) => findLauncher(name) ?? []);
    if (launchers.length === 0) throw new Skip('This needs Open MPI or MPICH, as from `apt install openmpi-bin`.');
    if (availableParallelism() < 2) throw new Skip('This needs two cores.');

    const timings = [['MPI', 'One rank, wall s', 'Two ranks', 'Speed-up', 'Vectors on one', 'On each of two']];
    const traffic = [['A step on two ranks', 'ms', 'Calls', 'MB sent by rank 0', 'ms in MPI, with waiting']];
    const targets = [];
    const measured = [];
    for (const launcher of launchers) {
      const [ones, twos]: ErgodeRun[][] = [[], []];
      while (ones.length < REPEATS) {
        ones.push(await onRanks(launcher, 1, steps(LONG)));
        twos.push(await onRanks(launcher, 2, steps(LONG)));
      }
      const speedUp = median(ones.map((one, k) => one.cost.wallSeconds / twos[k].cost.wallSeconds));
      const walls = [ones, twos].map((runs) => median(runs.map(({ cost }) => cost.wallSeconds)));
      const step = perStep(await onRanks(launcher, 2, steps(SHORT)), twos);
      const held = [await vectorBytes(launcher, 1), await vectorBytes(launcher, 2)];
      const identical = twos.every(({ document }, k) => isDeepStrictEqual(document.results, ones[k].document.results));

      const { name } = launcher;
      timings.push([name, ...[...walls, speedUp].map(figure), ...held.map(formatBytes)]);
      traffic.push([
        name,
        ...[1000 * step.wall, step.calls].map(figure),
        figure(step.bytes / 1e6),
        figure(1000 * step.seconds),
      ]);
      targets.push(
        atLeast(`${name}: median speed-up`, speedUp, 1.5),
        atMost(`${name}: vector memory of each of two ranks / of one`, held[1] / held[0], 0.6),
        mustHold(`${name}: identical results`, identical),
      );
      measured.push({ ...step, samples: scalar(twos[0], 'samplesPerStep') });
    }

    // Each rank draws half of the samples, and sends half of those, in one round.
    const [{ wall, seconds, bytes, calls, samples }] = measured;
    const costs: StepCosts = {
      secondsPerSample: (wall - seconds) / (samples / 2),
      bytesPerSample: bytes / (samples / 4),
      gathers: calls - 1,
      secondsPerPeer: measurePeerCosts(),
    };
    const { secondsPerSample, bytesPerSample, gathers, secondsPerPeer: peer } = costs;
    const inputs = [1e9 * secondsPerSample, bytesPerSample, gathers, 1e9 * peer.round, 1e9 * peer.gather].map(figure);
    const inputNames = ['ns a sample', 'Bytes a sample', 'Gathers', 'ns a peer in a round', 'In a gather'];
    const { latency, secondsPerMessage, bytesPerSecond } = ASSUMED_NETWORK;
    return {
      tables: [timings, traffic, [inputNames, inputs], predictions(costs)],
      targets,
      notes: [
        `The last table is a prediction. It assumes a latency of ${1e6 * latency} µs, ${1e6 * secondsPerMessage} µs ` +
          `for each message and ${formatBytes(bytesPerSecond)} a second for each rank.`,
      ],
    };
  },
};
