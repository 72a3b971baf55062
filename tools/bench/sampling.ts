import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { runErgode, scalar } from './ergode';
import type { Cost } from './measure';
import type { System } from './systems';

/** A stochastic run. All but `cost` describe the steps after the burn-in. */
export interface Sampling {
  readonly label: string;
  readonly energy: number;
  readonly error: number;
  readonly steps: number;
  readonly samplesPerStep: number;
  readonly cpuSeconds: number;
  readonly warnings: readonly string[];
  readonly cost: Cost;
}

export function nanosecondsPerSample({ cpuSeconds, steps, samplesPerStep }: Sampling): number {
  return (1e9 * cpuSeconds) / (steps * samplesPerStep);
}

/** 1 / (error² × CPU seconds), which does not depend on the length of the run. */
export function efficiency({ error, cpuSeconds }: Sampling): number {
  return 1 / (error ** 2 * cpuSeconds);
}

/** Runs a system's experiment on one thread. All the time after the set-up is spread evenly over the steps. */
export async function sampleWithErgode({ experiment }: System): Promise<Sampling> {
  const { iterations } = (parse(readFileSync(experiment, 'utf8')) as { method: { iterations: number } }).method;
  const run = await runErgode(experiment, 1);
  const steps = iterations - scalar(run, 'burnIn');
  return {
    label: 'Ergode',
    energy: scalar(run, 'energy'),
    error: scalar(run, 'energy', 'error'),
    steps,
    samplesPerStep: scalar(run, 'samplesPerStep'),
    cpuSeconds: ((run.cost.cpuSeconds - run.document.usage.setupCpuSeconds) * steps) / iterations,
    warnings: run.document.warnings,
    cost: run.cost,
  };
}
