import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { BARRIER_BYTES } from './barrier';

/** What the threads of one run hold in common. */
export interface Team {
  readonly size: number;
  /** The name of the broadcast channel that carries new mailboxes and shared values. */
  readonly channel: string;
  readonly barrier: SharedArrayBuffer;
  readonly spinMilliseconds: number;
}

export function createTeam(size: number): Team {
  return {
    size,
    channel: `ergode-${randomUUID()}`,
    barrier: new SharedArrayBuffer(BARRIER_BYTES),
    // With more threads than cores, a spinner takes the core from the thread that it waits for.
    spinMilliseconds: size <= availableParallelism() ? 0.5 : 0,
  };
}
