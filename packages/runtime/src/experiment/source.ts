import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '@ergode/kernel';
import { causeOf } from '../system-errors';
import type { Path } from './tree';

/** A value that a sweep gives to an option. */
export interface SweptValue {
  readonly path: Path;
  readonly value: unknown;
  /** The places in the sweep of the path and of the value. */
  readonly keyAt: Path;
  readonly valueAt: Path;
}

/** What makes a sweep's experiment into that of one point. */
export interface PointSource {
  /** Such as `007`. */
  readonly name: string;
  readonly values: readonly SweptValue[];
  /** The real path of the folder for the files that its components write. */
  readonly outputDirectory?: string;
}

/** An experiment as it was given. It is read once, and a copy goes to each thread. */
export interface ExperimentSource {
  /** For messages. */
  readonly name: string;
  /** The folder that its file paths start from. */
  readonly directory: string;
  /** Where the paths that a component opens or writes by itself start from, if not there. It is a real path. */
  readonly workDirectory?: string;
  /** A file's bytes, or the experiment itself. */
  readonly contents: Uint8Array | object;
  /** Overrides such as `method.iterations=500`, applied in order. */
  readonly set: readonly string[];
  readonly point?: PointSource;
}

export function loadSource(experiment: string | object, set: readonly string[] = []): ExperimentSource {
  if (typeof experiment !== 'string') return { name: 'experiment', directory: '.', contents: experiment, set };
  try {
    return { name: experiment, directory: dirname(experiment), contents: readFileSync(experiment), set };
  } catch (error) {
    throw new InputError(`The experiment cannot be read: ${causeOf(error)}.`, {
      file: experiment,
      hint: 'Give the path of a YAML or JSON file.',
    });
  }
}
