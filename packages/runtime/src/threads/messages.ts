import { InputError, type InputLocation, RunError } from '@ergode/kernel';
import type { Job, Outcome, RankEvent } from '../job';
import type { Team } from './team';

/** What a worker receives. It gets another only when it has answered this one. */
export interface Assignment {
  readonly job: Job;
  readonly team: Team;
  readonly rank: number;
}

/** An error as plain data, since a structured clone drops its class and its location. */
export type PackedError =
  | { readonly kind: 'input'; readonly message: string; readonly location: InputLocation }
  | { readonly kind: 'run'; readonly message: string }
  | { readonly kind: 'fault'; readonly message: string; readonly stack?: string };

export type WorkerMessage =
  | RankEvent
  | { readonly type: 'finished'; readonly outcome?: Outcome }
  | { readonly type: 'failed'; readonly error: PackedError };

export function packError(error: unknown): PackedError {
  if (error instanceof InputError) return { kind: 'input', message: error.message, location: error.location };
  if (error instanceof RunError) return { kind: 'run', message: error.message };
  if (error instanceof Error) return { kind: 'fault', message: error.message, stack: error.stack };
  return { kind: 'fault', message: String(error) };
}

export function unpackError(packed: PackedError): Error {
  if (packed.kind === 'input') return new InputError(packed.message, packed.location);
  if (packed.kind === 'run') return new RunError(packed.message);
  return Object.assign(new Error(packed.message), { stack: packed.stack });
}
