import type { TraceRow } from '@ergode/kernel';

/** What the samples of a run are relative to. */
export interface Frame {
  readonly origin: number;
  /** Undefined for powers of the matrix itself. */
  readonly timeStep: number | undefined;
  readonly trialValue: number | undefined;
}

/** One step's inner products with an iterate x. */
export interface Sample {
  /** u·(A − origin) x. */
  readonly numerator: number;
  /** u·x. */
  readonly denominator: number;
  /** As `Readout.others`. */
  readonly others: number[];
  readonly samples: number;
}

/** One number for each step, in each list. */
export interface History {
  numerators: number[];
  denominators: number[];
  others: number[][];
  samples: number[];
}

export function emptyHistory(): History {
  return { numerators: [], denominators: [], others: [], samples: [] };
}

/** Adds a step, and gives its trace values. `name` is that of the eigenvalue. */
export function record(history: History, sample: Sample, { origin }: Frame, name: string): TraceRow {
  const { numerator, denominator, others, samples } = sample;
  history.numerators.push(numerator);
  history.denominators.push(denominator);
  history.samples.push(samples);
  others.forEach((value, k) => (history.others[k] ??= []).push(value));
  const projected = numerator + origin * denominator;
  return { [name]: projected / denominator, numerator: projected, denominator };
}

/** A negative dominant eigenvalue turns the iterate over at each step. This turns every other step back. */
export function withSteadySign(history: History, { timeStep }: Frame): History {
  const { numerators, denominators, others } = history;
  const late = Math.floor(numerators.length / 2);
  const growth = numerators.reduce((sum, value, step) => (step < late ? 0 : sum + value * denominators[step]), 0);
  if (timeStep !== undefined || growth >= 0) return history;
  const turn = (series: number[]): number[] => series.map((value, step) => (step % 2 ? -value : value));
  return { ...history, numerators: turn(numerators), denominators: turn(denominators), others: others.map(turn) };
}
