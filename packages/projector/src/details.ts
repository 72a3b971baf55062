import type { Results, SparseColumns, Value } from '@ergode/kernel';

export interface RunFacts {
  readonly operator: SparseColumns;
  readonly timeStep?: number;
  readonly burnIn: number;
  readonly autocorrelationTime: Value;
  /** Off-diagonal elements listed or drawn in each step. */
  readonly samples: readonly number[];
}

/** What every iteration reports of the run itself. */
export function runDetails({ operator, timeStep, burnIn, autocorrelationTime, samples }: RunFacts): Results {
  return {
    dimension: { value: operator.dimension, detail: true },
    ...(timeStep === undefined ? {} : { timeStep: { value: timeStep, detail: true } }),
    burnIn: { value: burnIn, unit: 'steps', detail: true },
    autocorrelationTime: { value: autocorrelationTime, unit: 'steps', detail: true },
    samplesPerStep: { value: Math.round(samples.reduce((sum, each) => sum + each) / samples.length), detail: true },
  };
}
