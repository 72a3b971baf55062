/** A figure and the bound that it should keep. */
export interface Target {
  readonly name: string;
  readonly measured: string;
  readonly wanted: string;
  readonly holds: boolean;
}

export interface Report {
  /** The first row of each is its heading. */
  readonly tables: readonly (readonly (readonly string[])[])[];
  readonly targets: readonly Target[];
  readonly notes?: readonly string[];
}

export interface Benchmark {
  readonly name: string;
  readonly summary: string;
  run(): Promise<Report>;
}

/** Thrown when a peer is absent. The message says where to get it. */
export class Skip extends Error {}

/** Three significant digits. */
export function figure(value: number): string {
  return Math.abs(value) >= 1e5 ? value.toExponential(2) : String(Number(value.toPrecision(3)));
}

export function atMost(name: string, value: number, bound: number): Target {
  return { name, measured: figure(value), wanted: `at most ${figure(bound)}`, holds: value <= bound };
}

export function atLeast(name: string, value: number, bound: number): Target {
  return { name, measured: figure(value), wanted: `at least ${figure(bound)}`, holds: value >= bound };
}

export function mustHold(name: string, holds: boolean): Target {
  return { name, measured: holds ? 'yes' : 'no', wanted: 'yes', holds };
}
