import { type Communicator, serialCommunicator } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { roundAllowance, shardCountFor, ShardedVector, VectorSpace } from '@ergode/sparse-vector';
import { TENFOLD } from './systems';

/** What was measured of `fri`, on one core. */
export interface StepCosts {
  readonly secondsPerSample: number;
  /** Of a sample that goes to another rank. */
  readonly bytesPerSample: number;
  /** Calls in a step that gather a few numbers from every shard. */
  readonly gathers: number;
  /** A rank's own work for each other rank, in a round of contributions and in a gather. */
  readonly secondsPerPeer: { readonly round: number; readonly gather: number };
}

/** For one rank. */
export interface Network {
  readonly latency: number;
  readonly secondsPerMessage: number;
  readonly bytesPerSecond: number;
}

export const ASSUMED_NETWORK: Network = { latency: 2e-6, secondsPerMessage: 1e-6, bytesPerSecond: 2e8 };

/** Most gathers carry three numbers from each shard. */
const GATHERED_BYTES = 24;

export interface Prediction {
  readonly shards: number;
  readonly rounds: number;
  readonly seconds: { readonly work: number; readonly bytes: number; readonly peers: number; readonly gathers: number };
  readonly total: number;
  readonly speedUp: number;
}

/** The time of a step on the busiest rank, with no overlap of work and traffic. docs/clusters.md explains it. */
export function predictStep(samples: number, ranks: number, costs: StepCosts, network: Network): Prediction {
  const shards = shardCountFor(samples * (1 + TENFOLD.keep / TENFOLD.samples));
  const rounds = Math.ceil(samples / shards / roundAllowance(shards, 2, 1));
  const own = (samples * Math.ceil(shards / ranks)) / shards;
  const [peers, hops] = [ranks - 1, Math.ceil(Math.log2(ranks))];
  const { latency, secondsPerMessage, bytesPerSecond } = network;
  // Every call starts with an all-to-all of 16 bytes, by Bruck's algorithm.
  const lengths = hops * (latency + (8 * ranks) / bytesPerSecond);
  const gather = hops * latency + (GATHERED_BYTES * shards * peers) / ranks / bytesPerSecond;
  const seconds = {
    work: own * costs.secondsPerSample,
    bytes: (own * costs.bytesPerSample * peers) / ranks / bytesPerSecond,
    peers: rounds * (lengths + peers * (secondsPerMessage + costs.secondsPerPeer.round)),
    gathers: costs.gathers * (lengths + gather + peers * costs.secondsPerPeer.gather),
  };
  const total = Object.values(seconds).reduce((sum, part) => sum + part);
  return { shards, rounds, seconds, total, speedUp: (samples * costs.secondsPerSample) / total };
}

/** The least of several timings, which is the one least disturbed. */
function bestSeconds(work: () => void): number {
  const times = Array.from({ length: 200 }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return Math.min(...times) / 1000;
}

/** Times a rank with four shards among `size` ranks, each of which answers with what it was sent. */
function echoedCalls(size: number): StepCosts['secondsPerPeer'] {
  const communicator: Communicator = {
    ...serialCommunicator,
    size,
    allGather: (data) => Array.from({ length: size }, () => data.subarray()),
    allToAll: (parts) => parts.map((part) => part.subarray()),
  };
  const space = new VectorSpace(communicator, 2, 4 * size);
  const { tables } = new ShardedVector(space, 1);
  const count = 4 * roundAllowance(4096, 2, 1);
  const random = deriveRandom(1, 'keys');
  const keys = Uint32Array.from({ length: 2 * count }, () => random.uint32());
  const entries = { keys, values: new Float64Array(count).fill(1), ends: Uint32Array.of(count) };
  return {
    round: bestSeconds(() => {
      space.router.send(entries, Float64Array.of(1), Uint8Array.of(1), 1);
      space.router.deliver(1, false, (shard, records) => tables[shard].merge(records));
    }),
    gather: bestSeconds(() => space.shards.sum(3, () => undefined)),
  };
}

export function measurePeerCosts(): StepCosts['secondsPerPeer'] {
  const ranks = 1024;
  const [one, many] = [echoedCalls(1), echoedCalls(ranks)];
  return { round: (many.round - one.round) / (ranks - 1), gather: (many.gather - one.gather) / (ranks - 1) };
}
