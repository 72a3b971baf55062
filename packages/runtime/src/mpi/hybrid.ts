import type { Communicator } from '@ergode/kernel';
import type { Job } from '../job';
import { MpiCommunicator } from './communicator';
import { type Collectives, loadMpi, type Mpi } from './library';

const NOTHING = new Uint8Array(0);
const MOST_YIELDING_RANKS = 16;

const padded = (bytes: number): number => 8 * Math.ceil(bytes / 8);

/** A count and the lengths as doubles, then the parts, each at a multiple of 8. */
function bundle(parts: readonly Uint8Array[]): Uint8Array {
  let at = 8 * (1 + parts.length);
  const bytes = new Uint8Array(parts.reduce((total, part) => total + padded(part.length), at));
  new Float64Array(bytes.buffer, 0, 1 + parts.length).set([parts.length, ...parts.map((part) => part.length)]);
  for (const part of parts) {
    bytes.set(part, at);
    at += padded(part.length);
  }
  return bytes;
}

function unbundle(bytes: Uint8Array): Uint8Array[] {
  const [count] = new Float64Array(bytes.buffer, bytes.byteOffset, 1);
  let at = 8 * (1 + count);
  return Array.from(new Float64Array(bytes.buffer, bytes.byteOffset + 8, count), (length) => {
    const part = bytes.subarray(at, at + length);
    at += padded(length);
    return part;
  });
}

const range = (length: number): number[] => [...Array(length).keys()];

/** Processes with the same number of threads each. The first thread of each carries its process's messages. */
class HybridCommunicator implements Communicator {
  readonly rank: number;
  readonly size: number;

  constructor(
    private readonly threads: Communicator,
    private readonly process: { readonly rank: number; readonly size: number },
    private readonly carrier?: MpiCommunicator,
  ) {
    this.rank = process.rank * threads.size + threads.rank;
    this.size = process.size * threads.size;
  }

  allGather(data: Uint8Array): readonly Uint8Array[] {
    const local = this.threads.allGather(data);
    const all = this.carrier?.allGather(bundle(local)).flatMap(unbundle);
    return unbundle(this.threads.allGather(all ? bundle(all) : NOTHING)[0]).with(this.rank, data);
  }

  allToAll(parts: readonly Uint8Array[]): readonly Uint8Array[] {
    if (parts.length !== this.size) throw new RangeError(`allToAll needs ${this.size} parts, but got ${parts.length}.`);
    const { threads, process, carrier } = this;
    const team = range(threads.size);
    const first = process.rank * threads.size;
    const remote = bundle(parts.map((part, to) => (to >= first && to < first + threads.size ? NOTHING : part)));
    const handedIn = threads.allToAll(team.map((thread) => (thread === 0 ? remote : NOTHING)));

    // Between two processes goes one bundle, by reader and then by sender.
    const bySender = carrier ? handedIn.map(unbundle) : [];
    const bundleFor = (to: number): Uint8Array =>
      bundle(team.flatMap((reader) => bySender.map((sent) => sent[to * threads.size + reader])));
    const arrived = carrier?.allToAll(range(process.size).map(bundleFor)).map(unbundle) ?? [];
    const forReader = (reader: number): Uint8Array[] =>
      arrived.flatMap((from) => from.slice(reader * threads.size, (reader + 1) * threads.size));

    // What stays in the process goes straight to its reader, ahead of what the carrier brought.
    const local = (reader: number): Uint8Array => (reader === threads.rank ? NOTHING : parts[first + reader]);
    const delivered = threads
      .allToAll(team.map((reader) => bundle([local(reader), ...forReader(reader)])))
      .map(unbundle);
    const received = delivered[0].slice(1);
    for (const sender of team) received[first + sender] = delivered[sender][0];
    return received.with(this.rank, parts[this.rank]);
  }

  share<T>(build: () => T): T {
    return this.threads.share(build);
  }

  finish(): void {
    this.carrier?.finish();
  }
}

/** Few ranks often share cores, and gain nothing from MPI's own algorithms. Rank 0 chooses for all. */
function agreeOnWaiting(mpi: Mpi, size: number): Collectives {
  const { ERGODE_MPI_WAIT: wish } = process.env;
  const yields = wish === 'yield' || (wish !== 'spin' && size <= MOST_YIELDING_RANKS);
  const wishes = new Float64Array(size);
  mpi.yielding.allToAll(new Float64Array(size).fill(Number(yields)), wishes, 1);
  return wishes[0] ? mpi.yielding : mpi.blocking;
}

/** Joins this thread to every thread of every process. */
export async function acrossProcesses(
  threads: Communicator,
  { rank, size, library, traffic }: NonNullable<Job['mpi']>,
): Promise<Communicator & { finish(): void }> {
  const mpi = threads.rank === 0 ? await loadMpi([library]) : undefined;
  const carrier = mpi && new MpiCommunicator(agreeOnWaiting(mpi, size), rank, size, traffic);
  return carrier && threads.size === 1 ? carrier : new HybridCommunicator(threads, { rank, size }, carrier);
}
