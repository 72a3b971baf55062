import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '@ergode/kernel';
import { causeOf } from '../system-errors';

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
