import { type Communicator, RunError } from '@ergode/kernel';
import type { Collectives, Words } from './library';

const CALLS = ['allGather', 'allToAll', 'the end of the run'] as const;
const [ALL_GATHER, ALL_TO_ALL, FINISH] = CALLS.keys();

const wordsOf = (bytes: number): number => Math.ceil(bytes / 8);

/** A buffer of parts that each start at a multiple of 8. */
class Parcel implements Words {
  bytes = new Uint8Array(1 << 16);
  readonly counts: Int32Array;
  readonly places: Int32Array;

  constructor(size: number) {
    this.counts = new Int32Array(size);
    this.places = new Int32Array(size);
  }

  layOut(lengthOf: (rank: number) => number): void {
    let words = 0;
    for (let rank = 0; rank < this.counts.length; rank++) {
      this.places[rank] = words;
      words += this.counts[rank] = wordsOf(lengthOf(rank));
    }
    if (8 * words >= 2 ** 32) throw new RunError('One exchange between ranks would pass 4 GiB. Use more ranks.');
    if (8 * words > this.bytes.length) this.bytes = new Uint8Array(Math.max(8 * words, Math.min(12 * words, 2 ** 31)));
  }
}

/** Collectives between processes. Each starts with an exchange of lengths, which also shows a rank out of step. */
export class MpiCommunicator implements Communicator {
  private readonly outgoing: Parcel;
  private readonly incoming: Parcel;
  /** For each rank, the call and a length. */
  private readonly told: Float64Array;
  private readonly heard: Float64Array;

  /** `traffic` counts calls, bytes sent and seconds. */
  constructor(
    private readonly mpi: Collectives,
    readonly rank: number,
    readonly size: number,
    private readonly traffic: Float64Array = new Float64Array(3),
  ) {
    this.outgoing = new Parcel(size);
    this.incoming = new Parcel(size);
    this.told = new Float64Array(2 * size);
    this.heard = new Float64Array(2 * size);
  }

  allGather(data: Uint8Array): readonly Uint8Array[] {
    const start = performance.now();
    this.outgoing.layOut((rank) => (rank === 0 ? data.length : 0));
    this.outgoing.bytes.set(data);
    this.meet(ALL_GATHER, () => data.length);
    this.mpi.allGatherV(this.outgoing.bytes, wordsOf(data.length), this.incoming);
    return this.collect(data, start);
  }

  allToAll(parts: readonly Uint8Array[]): readonly Uint8Array[] {
    const { outgoing, rank, size } = this;
    if (parts.length !== size) throw new RangeError(`allToAll needs ${size} parts, but got ${parts.length}.`);
    const start = performance.now();
    const lengthOf = (reader: number): number => (reader === rank ? 0 : parts[reader].length);
    outgoing.layOut(lengthOf);
    parts.forEach((part, reader) => reader === rank || outgoing.bytes.set(part, 8 * outgoing.places[reader]));
    this.meet(ALL_TO_ALL, lengthOf);
    this.mpi.allToAllV(outgoing, this.incoming);
    return this.collect(parts[rank], start);
  }

  share<T>(build: () => T): T {
    return build();
  }

  /** The last call of every rank. It turns a call that another rank never makes into an error instead of a hang. */
  finish(): void {
    this.meet(FINISH, () => 0);
  }

  private meet(call: number, lengthOf: (reader: number) => number): void {
    const { told, heard, size } = this;
    for (let reader = 0; reader < size; reader++) {
      told[2 * reader] = call;
      told[2 * reader + 1] = lengthOf(reader);
      if (reader !== this.rank) this.traffic[1] += told[2 * reader + 1];
    }
    this.mpi.allToAll(told, heard, 2);
    for (let sender = 0; sender < size; sender++) {
      if (heard[2 * sender] === call) continue;
      const theirs = CALLS[heard[2 * sender]];
      throw new RunError(
        `The ranks are out of step: rank ${this.rank} is at ${CALLS[call]}, and rank ${sender} at ${theirs}.`,
      );
    }
    this.incoming.layOut((sender) => heard[2 * sender + 1]);
  }

  private collect(own: Uint8Array, start: number): Uint8Array[] {
    const { bytes, places } = this.incoming;
    this.traffic[0]++;
    this.traffic[2] += (performance.now() - start) / 1000;
    return Array.from(places, (place, sender) =>
      sender === this.rank ? own : bytes.subarray(8 * place, 8 * place + this.heard[2 * sender + 1]),
    );
  }
}
