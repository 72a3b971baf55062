import { resolve } from 'node:path';
import { type Override, parseOverride } from '../experiment/overrides';
import { reachesInto, readExperiment, withOverride } from '../experiment/read';
import { yamlOf } from '../experiment/resolved';
import type { ExperimentSource } from '../experiment/source';
import { type Path, startsWith, valueAt } from '../experiment/tree';
import { type RunRecord, workDirectoryOf } from '../folder/record';
import { VERSION } from '../version';
import type { CheckedSweep } from './check';

/** The `run.json` of a sweep. Each point's own record is what a change is checked against. */
export interface SweepRecord extends RunRecord {
  /** The seed is that of the points which have none. */
  readonly identity: { readonly seed: number };
  readonly sweep: {
    /** The values of each point as JSON, by its number. */
    readonly points: readonly string[];
    /** The overrides that experiment.yaml cannot hold. */
    readonly set: readonly string[];
  };
}

export function isSweepRecord(record: RunRecord): record is SweepRecord {
  return 'sweep' in record;
}

/** Writes the overrides into the experiment, but for those that reach into a swept value or into a default. */
function foldOverrides({ source, points }: CheckedSweep): { data: unknown; set: string[] } {
  let { data } = readExperiment({ ...source, set: [] });
  const kept = new Map<number, Override>();
  const overlaps = (a: Path, b: Path): boolean => startsWith(a, b) || startsWith(b, a);
  source.set.map(parseOverride).forEach((override, index) => {
    const { path } = override;
    const unwritable =
      points.some(({ values }) => reachesInto(path, values)) ||
      (path[0] === 'method' && valueAt(data, path.slice(0, -1)) === undefined) ||
      [...kept.values()].some((earlier) => overlaps(earlier.path, path));
    if (unwritable) kept.set(index, override);
    else data = withOverride(data, override);
  });
  return { data, set: source.set.filter((_, index) => kept.has(index)) };
}

/** `folder` is a real path. */
export function recordOf(sweep: CheckedSweep, seed: number, folder: string, earlier?: SweepRecord): SweepRecord {
  const { data, set } = foldOverrides(sweep);
  const workDirectory = workDirectoryOf(sweep.source, folder);
  const notes = [
    `\`ergode resume\` reads this file. Its paths start from ${JSON.stringify(workDirectory || '.')}.`,
    ...set.map((assignment) => `It then applies --set ${JSON.stringify(assignment)}.`),
  ];
  return {
    version: earlier?.version ?? VERSION,
    workDirectory,
    inputs: sweep.inputs,
    identity: { seed },
    experiment: `${notes.map((note) => `# ${note}\n`).join('')}${yamlOf(data)}`,
    sweep: { points: sweep.keys, set },
  };
}

/** Unlike a run's, a sweep's stored experiment keeps the paths of the original, since they may be swept values. */
export function resumedSource(stored: ExperimentSource, record: SweepRecord): ExperimentSource {
  const directory = resolve(stored.directory, record.workDirectory);
  return { ...stored, directory, set: [...record.sweep.set, ...stored.set] };
}
