import { InputError } from '@ergode/kernel';
import { openExperiment } from '../experiment/open';
import { NoSuchPath, parseOverride } from '../experiment/overrides';
import type { ExperimentPlan } from '../experiment/plan';
import { type Experiment, readExperiment } from '../experiment/read';
import type { ExperimentSource } from '../experiment/source';
import { parsePath, startsWith } from '../experiment/tree';
import { DiskFiles } from '../files';
import type { Validation } from '../rank';
import { type ValidateOptions, validateSource } from '../run';
import { secondsOf } from '../stopping/options';
import { pointName } from './layout';
import { keyOf, nameOf, pointsOf, type Values, valuesByName } from './points';

/** A point whose names, options and files have been checked. Nothing is built yet. */
export type CheckedPoint = { readonly number: number; readonly values: Values } & (
  | { readonly experiment: Experiment; readonly plan: ExperimentPlan; readonly refusal?: undefined }
  | { readonly plan?: undefined; readonly refusal: InputError }
);

export interface CheckedSweep {
  readonly source: ExperimentSource;
  readonly points: readonly CheckedPoint[];
  /** The key of every point that the sweep has ever had. A point's number is its place here. */
  readonly keys: readonly string[];
  readonly inputs: Readonly<Record<string, string>>;
  /** The time limit of the whole sweep. */
  readonly seconds: number;
}

/** A path is misspelt if it leads nowhere in any point that has it. It may suit only some of the swept components. */
function refuseMisspeltPaths(points: readonly CheckedPoint[], sweep: Experiment): void {
  const misspelt = new Map<string, InputError | undefined>();
  for (const { values, refusal } of points) {
    for (const swept of values) {
      const { option = '', hint } = refusal?.location ?? {};
      const name = nameOf(swept);
      if (!(refusal instanceof NoSuchPath) || !startsWith(swept.path, parsePath(option))) misspelt.set(name, undefined);
      else if (!misspelt.has(name)) misspelt.set(name, sweep.refusal(swept.keyAt, refusal.message, hint));
    }
  }
  for (const refusal of misspelt.values()) if (refusal) throw refusal;
}

function refuseIdleFlags(flags: readonly string[], points: readonly Values[]): void {
  for (const override of flags.map(parseOverride)) {
    const name = nameOf(override);
    if (!points.every((values) => values.some((swept) => nameOf(swept) === name))) continue;
    const hint = `Change its values in the sweep. In a grid, that is --set 'sweep.${name}=[VALUE, VALUE]'.`;
    throw new InputError(`The sweep sets "${name}" in every point.`, { file: override.flag, hint });
  }
}

function timeLimitOf(points: readonly CheckedPoint[], sweep: Experiment): number {
  const limits = new Set(points.flatMap(({ plan }) => (plan ? [secondsOf(plan.stop?.time ?? Infinity)] : [])));
  if (limits.size === 1) return [...limits][0];
  throw sweep.refusal(['sweep'], '"stop.time" limits the whole sweep, so it cannot be swept.', 'Give it once.');
}

/** Refuses what is wrong with the sweep as a whole. A fault of only some points is kept with them. */
export async function checkSweep(
  source: ExperimentSource,
  options: ValidateOptions,
  earlierKeys: readonly string[] = [],
): Promise<CheckedSweep> {
  const sweep = readExperiment(source);
  const all = pointsOf(sweep);
  refuseIdleFlags(options.set ?? [], all);
  const files = new DiskFiles(source.directory, true);
  const numbers = new Map(earlierKeys.map((key, number) => [key, number]));
  const points: CheckedPoint[] = [];
  for (const values of all) {
    const key = keyOf(valuesByName(values));
    const number = numbers.get(key) ?? numbers.size;
    numbers.set(key, number);
    try {
      const experiment = readExperiment({ ...source, point: { name: pointName(number), values } });
      const { plan } = await openExperiment(experiment, source, options.plugins, files);
      points.push({ number, values, experiment, plan });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      points.push({ number, values, refusal: error });
    }
  }
  refuseMisspeltPaths(points, sweep);
  if (points.every(({ refusal }) => refusal)) throw points[0].refusal;
  return { source, points, keys: [...numbers.keys()], inputs: files.hashes(), seconds: timeLimitOf(points, sweep) };
}

export interface SweepValidation extends Validation {
  readonly points: number;
  readonly refusals: readonly { readonly point: number; readonly values: string; readonly error: InputError }[];
}

/** Builds every point. The memory is that of the largest. */
export async function validateSweep(source: ExperimentSource, options: ValidateOptions): Promise<SweepValidation> {
  const { points } = await checkSweep(source, options);
  const valid: Validation[] = [];
  const refusals: SweepValidation['refusals'][number][] = [];
  for (const { number, values } of points) {
    try {
      valid.push(await validateSource({ ...source, point: { name: pointName(number), values } }, options));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push({ point: number, values: JSON.stringify(valuesByName(values)), error });
    }
  }
  if (valid.length === 0) throw refusals[0].error;
  const largest = valid.reduce((most, each) => (each.memoryBytes > most.memoryBytes ? each : most));
  const warnings = [...new Set(valid.flatMap((each) => each.warnings))];
  return { ...largest, warnings, points: points.length, refusals };
}
