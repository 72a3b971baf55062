#!/usr/bin/env node
import { InputError, RunError } from '@ergode/kernel';
import { renderRefusal } from '@ergode/report';
import { VERSION } from '@ergode/runtime';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { runCommand, type RunFlags, validateCommand } from './run-command';

const REFUSED = 2;
const FAILED = 1;

function parseThreads(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number, 1 or more.');
  return Number(text);
}

function parseFolder(text: string): string {
  if (text === '') throw new InvalidArgumentError('Give the path of a folder.');
  return text;
}

function setOption(): Option {
  return new Option('--set <option=value>', 'change an option, as in method.iterations=500 (repeatable)').argParser(
    (assignment, earlier: string[] | undefined) => [...(earlier ?? []), assignment],
  );
}

function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : REFUSED;
  if (error instanceof InputError) {
    process.stderr.write(`error: ${renderRefusal(error)}\n`);
    return REFUSED;
  }
  const fault = error instanceof Error ? (error.stack ?? error.message) : String(error);
  process.stderr.write(`error: ${error instanceof RunError ? error.message : fault}\n`);
  return FAILED;
}

const catalogue = (): Promise<typeof import('./catalogue-commands')> => import('./catalogue-commands');

const program = new Command('ergode')
  .description('Monte Carlo and quantum chemistry, run from an experiment file.')
  .version(VERSION)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride();

program
  .command('run')
  .description('run an experiment')
  .argument('<file>', 'a YAML or JSON experiment')
  .option('--json', 'print the result as JSON, and write no folder unless --out names one')
  .addOption(setOption())
  .option('--threads <count>', 'threads to use (default: all cores)', parseThreads)
  .option('--out <folder>', 'the run folder (default: a new one under runs/)', parseFolder)
  .option('--quiet', 'show no progress')
  // The build puts the worker's script beside this one.
  .action((file: string, flags: RunFlags) => runCommand(file, flags, new URL('./worker.js', import.meta.url)));

program
  .command('validate')
  .description('check an experiment without running it, and estimate its memory')
  .argument('<file>', 'a YAML or JSON experiment')
  .addOption(setOption())
  .action(validateCommand);

program
  .command('list')
  .description('list the installed components')
  .argument('[kind]', 'only this kind, such as method or operator')
  .action(async (kind?: string) => (await catalogue()).listCommand(kind));

program
  .command('describe')
  .description("show a component's options")
  .argument('<name>', 'a component, as NAME or KIND/NAME')
  .action(async (name: string) => (await catalogue()).describeCommand(name));

program
  .command('schema')
  .description('print the JSON Schema of an experiment, for editors')
  .action(async () => (await catalogue()).schemaCommand());

// A reader that leaves early, such as `head`, is no fault. Neither is a lost progress line.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exitCode = exitStatusOf(new RunError(`The output was lost: ${error.message}`));
});
process.stderr.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitStatusOf(error);
}
