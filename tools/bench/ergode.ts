import { existsSync } from 'node:fs';
import type { ResultDocument } from '@ergode/kernel';
import { type Cost, measure, type Measurement } from './measure';

/** Options to change, by the paths that `--set` takes. */
export type Settings = Readonly<Record<string, number | string>>;

export interface ErgodeRun {
  readonly cost: Cost;
  readonly document: ResultDocument;
}

/** Turns a command into the one that starts it, as under mpirun. */
export type Start = (command: readonly string[]) => [program: string, args: string[]];

const directly: Start = ([program, ...args]) => [program, args];

function command(args: readonly string[], settings: Settings, start: Start = directly): Promise<Measurement> {
  const cli = process.env.ERGODE_CLI || 'dist/cli.js';
  if (!existsSync(cli)) throw new Error(`${cli} does not exist. Run "npm run build", or set ERGODE_CLI.`);
  const changes = Object.entries(settings).flatMap(([option, value]) => ['--set', `${option}=${value}`]);
  return measure(...start([process.execPath, cli, ...args, ...changes]));
}

/** A `run` or `resume` command line, without the program. */
export async function runCommand(args: readonly string[], settings: Settings, start?: Start): Promise<ErgodeRun> {
  const { cost, stdout } = await command([...args, '--json', '--quiet'], settings, start);
  return { cost, document: JSON.parse(stdout) as ResultDocument };
}

export async function runErgode(experiment: string, threads: number, settings: Settings = {}): Promise<ErgodeRun> {
  console.error(`Running Ergode on ${threads === 1 ? 'one thread' : `${threads} threads`}`);
  return runCommand(['run', experiment, '--threads', `${threads}`], settings);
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
