import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { ResultDocument, SweepDocument } from '@ergode/kernel';
import { type MachineOptions, meet, takePart, totalCost } from '../execute';
import { readExperiment } from '../experiment/read';
import { type ExperimentSource, loadSource } from '../experiment/source';
import { valueAt } from '../experiment/tree';
import { RECORD } from '../folder/layout';
import { readRecord } from '../folder/record';
import type { Order } from '../job';
import type { Cluster } from '../mpi/cluster';
import type { Validation } from '../rank';
import {
  type ResumeOptions,
  resumeRun,
  type RunOptions,
  runSource,
  type ValidateOptions,
  validateSource,
} from '../run';
import { type SweepValidation, validateSweep } from './check';
import { dealPoints, type SweepOrder } from './deal';
import { isSweepRecord } from './record';
import { resumeSweep, runSweep } from './sweep';

function isSweep(source: ExperimentSource): boolean {
  return valueAt(readExperiment(source).data, ['sweep']) !== undefined;
}

/** Runs an experiment that may have a `sweep`. A failed point is part of the outcome, and does not reject. */
export async function runAny(
  experiment: string | object,
  options: RunOptions,
): Promise<ResultDocument | SweepDocument> {
  const source = loadSource(experiment, options.set);
  return isSweep(source) ? runSweep(source, options) : runSource(source, options);
}

/** Continues the run or the sweep in a folder. */
export async function resumeAny(path: string, options: ResumeOptions): Promise<ResultDocument | SweepDocument> {
  const holdsSweep = existsSync(join(path, RECORD)) && isSweepRecord(readRecord(path).record);
  return holdsSweep ? resumeSweep(path, options) : resumeRun(path, options);
}

export async function validateAny(
  experiment: string | object,
  options: ValidateOptions,
): Promise<Validation | SweepValidation> {
  const source = loadSource(experiment, options.set);
  return isSweep(source) ? validateSweep(source, options) : validateSource(source, options);
}

/** What every process but rank 0 does: it takes rank 0's order, and works on its share of the run or the sweep. */
export async function assistRun(options: MachineOptions & { readonly cluster: Cluster }): Promise<void> {
  const { order, ...machine } = meet<Order | SweepOrder>(undefined, options);
  if ('tasks' in order) {
    await dealPoints({ order, ...machine }, options);
    totalCost(options);
  } else await takePart({ order, ...machine }, options);
}
