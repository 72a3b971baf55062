import type { z } from 'zod';
import { defineCapability } from '../capability';
import type { Component, ComponentBody, Kind } from '../component';
import type { Results } from '../results';
import type { PlotHint } from './plots';

/** Numbers, strings, typed arrays, and lists and maps of them. No class instances or functions, and nothing held twice. */
export type PlainData = object;

/** The values that one step adds to the trace. Every step gives the same names. */
export type TraceRow = Readonly<Record<string, number>>;

export interface Progress {
  readonly done: boolean;
  /** Steps taken. */
  readonly step: number;
  /** Steps in all, if known. */
  readonly total?: number;
}

export interface RunningEstimate {
  readonly name: string;
  readonly value: number;
  readonly error?: number;
  readonly unit?: string;
}

/**
 * The root of an experiment. The runtime calls `init`, then `step` until `progress` says done, then `result`.
 * A parallel method gets those calls on every rank. Its state is the same on all of them, except for the field
 * `shards`: a map from shard number to data, which holds the rank's own shards as `Shards` deals them.
 * A resumed run gets a stored state in place of calling `init`, perhaps on another number of ranks.
 */
export interface Method<State extends PlainData = PlainData> {
  /** An estimate of the peak bytes, summed over threads. The runtime refuses a run that cannot fit. */
  readonly memory?: number;
  init(): State;
  /** Advances `state` in place. What it does depends on the options and `state` alone. */
  step(state: State): TraceRow;
  /** Must not communicate. */
  progress(state: State): Progress;
  /** The answer so far, for display. Called on rank 0 now and then; it must not communicate or change the state. */
  runningEstimate?(state: State): RunningEstimate | undefined;
  /**
   * Whether `result` can be given before the run is done, for a stopping rule. Called on every rank together.
   * The default is that it can once there is a running estimate.
   */
  canStop?(state: State): boolean;
  /** Must not change the state, since the run may go on. */
  result(state: State): Results;
  /** What the report should draw. Called once on every rank, after the last `result`. Rank 0's hints are kept. */
  plots?(state: State, results: Results): readonly PlotHint[];
}

export const methodKind: Kind = { name: 'method', summary: 'Drives the other components; the root of an experiment' };

export const stepping = defineCapability<Method>('stepping', 'run as an experiment');

export function defineMethod<Options extends z.ZodType, State extends PlainData>(
  body: ComponentBody<Options, Method<State>> & Pick<Component<Options>, 'parallel' | 'adjustable'>,
): Component<Options, Method<State>> {
  return { ...body, kind: methodKind.name, provides: [stepping] };
}
