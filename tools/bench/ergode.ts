import { existsSync } from 'node:fs';
import type { ResultDocument } from '@ergode/kernel';
import { type Cost, measure, type Measurement } from './measure';

/** Options to change, by the paths that `--set` takes. */
export type Settings = Readonly<Record<string, number | string>>;

export interface ErgodeRun {
  readonly cost: Cost;
  readonly document: ResultDocument;
}

function command(args: readonly string[], settings: Settings): Promise<Measurement> {
  const cli = process.env.ERGODE_CLI || 'dist/cli.js';
  if (!existsSync(cli)) throw new Error(`${cli} does not exist. Run "npm run build", or set ERGODE_CLI.`);
  const changes = Object.entries(settings).flatMap(([option, value]) => ['--set', `${option}=${value}`]);
  return measure(process.execPath, [cli, ...args, ...changes]);
}

export async function runErgode(experiment: string, threads: number, settings: Settings = {}): Promise<ErgodeRun> {
  console.error(`Running Ergode on ${threads === 1 ? 'one thread' : `${threads} threads`}`);
  const { cost, stdout } = await command(['run', experiment, '--json', '--quiet', '--threads', `${threads}`], settings);
  return { cost, document: JSON.parse(stdout) as ResultDocument };
}

/** The memory that `ergode validate` expects a run on one thread to need, in its own words. */
export async function estimatedMemory(experiment: string, settings: Settings = {}): Promise<string> {
  const { stdout } = await command(['validate', experiment], settings);
  const estimate = /about ([\d.]+ [kMGT]B)/.exec(stdout);
  if (!estimate) throw new Error(`"ergode validate" gave no memory estimate: ${stdout}`);
  return estimate[1];
}

/** A result that is one number, or its error. */
export function scalar({ document }: ErgodeRun, name: string, part: 'value' | 'error' = 'value'): number {
  const number = document.results[name]?.[part];
  if (typeof number !== 'number') throw new Error(`The run gave no ${part} for "${name}".`);
  return number;
}
