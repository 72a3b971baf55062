import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { type Communicator, RunError } from '@ergode/kernel';
import { Barrier } from './barrier';
import type { Team } from './team';

const CALLS = ['allGather', 'allToAll', 'share', 'the end of the run'] as const;
const [ALL_GATHER, ALL_TO_ALL, SHARE, FINISH] = CALLS.keys();

/** A mailbox starts with these 64-bit fields, then a start and a length for each reader, and then the bytes. */
const CALL = 0;
const REPLACED = 1;
const PARTS = 2;

const FIRST_CAPACITY = 1 << 16;
const CACHE_LINE = 64;

interface Mailbox {
  readonly header: Float64Array;
  readonly buffer: SharedArrayBuffer;
}

type Broadcast = { readonly index: number; readonly buffer: SharedArrayBuffer } | { readonly shared: unknown };

function padded(bytes: number): number {
  return Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
}

/** Into shared memory, `set` copies a word or a byte at a time. `fill` is one memcpy, and 2 to 12 times as fast. */
function copy(bytes: Uint8Array, buffer: SharedArrayBuffer, start: number): void {
  if (bytes.length > 1024) Buffer.from(buffer, start, bytes.length).fill(bytes);
  else new Uint8Array(buffer, start, bytes.length).set(bytes);
}

/**
 * Collectives between the threads of one process. In each, a rank fills its own mailbox, waits at one barrier, and
 * reads the others' mailboxes in place. A rank has two mailboxes and takes them in turn: by the time it comes back to
 * one, every reader has entered the call in between, and so is done with it.
 */
export class ThreadCommunicator implements Communicator {
  readonly size: number;
  private readonly barrier: Barrier;
  private readonly channel: BroadcastChannel;
  private readonly headerBytes: number;
  /** At `2 * rank + turn`. */
  private readonly mailboxes: Mailbox[] = [];
  private readonly sharedValues: unknown[] = [];
  private turn = 0;

  /** Blocks until every rank has joined. */
  constructor(
    team: Team,
    readonly rank: number,
  ) {
    this.size = team.size;
    this.headerBytes = padded(8 * (PARTS + 2 * team.size));
    this.barrier = new Barrier(team.barrier, team.size, team.spinMilliseconds);
    this.channel = new BroadcastChannel(team.channel);
    this.channel.onmessage = (event) => this.accept((event as { data: Broadcast }).data);
    // A broadcast reaches only the channels that are open.
    this.barrier.wait();
    for (const turn of [0, 1]) this.announce(2 * rank + turn, FIRST_CAPACITY);
    this.barrier.wait();
    this.receive();
  }

  allGather(data: Uint8Array): readonly Uint8Array[] {
    const { header, buffer } = this.outbox(data.length);
    copy(data, buffer, this.headerBytes);
    for (let reader = 0; reader < this.size; reader++) {
      header[PARTS + 2 * reader] = this.headerBytes;
      header[PARTS + 2 * reader + 1] = data.length;
    }
    return this.collect(this.meet(ALL_GATHER), data);
  }

  allToAll(parts: readonly Uint8Array[]): readonly Uint8Array[] {
    const { rank, size } = this;
    if (parts.length !== size) throw new RangeError(`allToAll needs ${size} parts, but got ${parts.length}.`);
    let bytes = 0;
    for (let reader = 0; reader < size; reader++) if (reader !== rank) bytes += padded(parts[reader].length);
    const { header, buffer } = this.outbox(bytes);
    let start = this.headerBytes;
    for (let reader = 0; reader < size; reader++) {
      if (reader === rank) continue;
      const part = parts[reader];
      copy(part, buffer, start);
      header[PARTS + 2 * reader] = start;
      header[PARTS + 2 * reader + 1] = part.length;
      start += padded(part.length);
    }
    return this.collect(this.meet(ALL_TO_ALL), parts[rank]);
  }

  share<T>(build: () => T): T {
    if (this.rank === 0) {
      const shared = build();
      this.channel.postMessage({ shared } satisfies Broadcast);
      this.meet(SHARE);
      return shared;
    }
    this.meet(SHARE);
    this.receive();
    return this.sharedValues.shift() as T;
  }

  /** The last call of every rank. It turns a call that another rank never makes into an error instead of a hang. */
  finish(): void {
    this.meet(FINISH);
    this.channel.close();
  }

  /** This turn's own mailbox, with room for `bytes`. */
  private outbox(bytes: number): Mailbox {
    const index = 2 * this.rank + this.turn;
    const { header, buffer } = this.mailboxes[index];
    if (this.headerBytes + bytes > buffer.byteLength) {
      // Pages that are never touched cost nothing, and a typed array ends at 4 GiB.
      this.announce(index, Math.max(bytes, Math.min(2 * bytes, 2 ** 31)));
      header[REPLACED] = 1;
    }
    return this.mailboxes[index];
  }

  private announce(index: number, capacity: number): void {
    const message: Broadcast = { index, buffer: new SharedArrayBuffer(this.headerBytes + capacity) };
    this.channel.postMessage(message);
    this.accept(message);
  }

  private accept(message: Broadcast): void {
    if ('shared' in message) this.sharedValues.push(message.shared);
    else {
      const { index, buffer } = message;
      this.mailboxes[index] = { buffer, header: new Float64Array(buffer, 0, PARTS + 2 * this.size) };
    }
  }

  private receive(): void {
    // Node takes a broadcast channel here, though its types do not say so.
    const port = this.channel as unknown as MessagePort;
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) this.accept(next.message);
  }

  /** Waits for every rank, and gives the turn whose mailboxes are now full. */
  private meet(call: number): number {
    const { mailboxes, turn } = this;
    mailboxes[2 * this.rank + turn].header[CALL] = call;
    this.barrier.wait();
    for (let sender = 0; sender < this.size; sender++) {
      if (mailboxes[2 * sender + turn].header[REPLACED] === 1) this.receive();
      const theirs = mailboxes[2 * sender + turn].header[CALL];
      if (theirs !== call) {
        throw new RunError(
          `The threads are out of step: thread ${this.rank} is at ${CALLS[call]}, and thread ${sender} at ${CALLS[theirs]}.`,
        );
      }
    }
    this.turn = 1 - turn;
    return turn;
  }

  private collect(turn: number, own: Uint8Array): Uint8Array[] {
    const field = PARTS + 2 * this.rank;
    const parts: Uint8Array[] = [];
    for (let sender = 0; sender < this.size; sender++) {
      const { header, buffer } = this.mailboxes[2 * sender + turn];
      parts.push(sender === this.rank ? own : new Uint8Array(buffer, header[field], header[field + 1]));
    }
    return parts;
  }
}
