#!/usr/bin/env node
// This file imports little, so that worker threads start loading before the main thread does.
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError, Option } from 'commander';
// eslint-disable-next-line @nx/enforce-module-boundaries -- The root package, which users install, holds the version.
import { version } from '../../../package.json';
import type { CatalogueFlags } from './catalogue-commands';
import type { RunFlags } from './run-command';
import { startWorkers } from './start-workers';

/** Each has a folder in apps/cli/templates. */
const PLUGIN_KINDS = ['operator', 'compressor', 'sampler', 'estimator', 'target', 'method'];

function parseThreads(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number, 1 or more.');
  return Number(text);
}

function parseSeconds(text: string): number {
  if (text.trim() === '' || !(Number(text) >= 0))
    throw new InvalidArgumentError('Give a number of seconds, 0 or more.');
  return Number(text);
}

function parseFolder(text: string): string {
  if (text === '') throw new InvalidArgumentError('Give the path of a folder.');
  return text;
}

function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description} (repeatable)`).argParser((value, earlier: string[] = []) => [
    ...earlier,
    value,
  ]);
}

const setOption = (): Option => repeatable('--set <option=value>', 'change an option, as in method.iterations=500');
const pluginOption = (): Option => repeatable('--plugin <package or path>', 'include this plugin, which runs its code');

async function fail(error: unknown): Promise<void> {
  process.exitCode = (await import('./failure')).reportFailure(error);
}

/** The build puts this script in dist/. */
const packageRoot = fileURLToPath(new URL('..', import.meta.url));

const running = (): Promise<typeof import('./run-command')> => import('./run-command');
const catalogue = (): Promise<typeof import('./catalogue-commands')> => import('./catalogue-commands');

const program = new Command('ergode')
  .description('Monte Carlo and quantum chemistry, run from an experiment file.')
  .version(version)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2));

function runningCommand(name: 'run' | 'resume', out: string): Command {
  return program
    .command(name)
    .option('--json', `print the result as JSON${name === 'run' ? ', and write no folder unless --out names one' : ''}`)
    .addOption(setOption())
    .option('--threads <count>', 'threads to use in each process (default: all cores)', parseThreads)
    .option('--out <folder>', out, parseFolder)
    .option('--checkpoint-every <seconds>', 'the time between checkpoints (default: 60)', parseSeconds)
    .option('--time-limit <time>', 'checkpoint and exit within this time, such as 90min or 11:30:00')
    .option('--mpi', 'share the run among the processes that mpirun or srun started')
    .option('--quiet', 'show no progress')
    .action(async (path: string, flags: RunFlags) => {
      // The build puts the worker's script beside this one. Under MPI, the number of threads is not known yet.
      const worker = startWorkers(
        new URL('./worker.js', import.meta.url),
        flags.threads ?? (flags.mpi ? 1 : undefined),
      );
      await (await running()).runCommand(name, path, flags, worker);
    });
}

runningCommand('run', 'the run folder (default: a new one under runs/)')
  .description('run an experiment')
  .argument('<file>', 'a YAML or JSON experiment');

runningCommand('resume', 'go on in this new folder, and leave the old one as it is')
  .description('continue a run that was stopped, or lengthen a finished one with --set')
  .argument('<folder>', 'its run folder');

program
  .command('report')
  .description('build report.html again, from a run folder alone')
  .argument('<folder>', "the folder of a run, a sweep or a sweep's point", parseFolder)
  .action(async (folder: string) => (await import('./report-command')).reportCommand(folder));

program
  .command('validate')
  .description('check an experiment without running it, and estimate its memory')
  .argument('<file>', 'a YAML or JSON experiment')
  .addOption(setOption())
  .action(async (file: string, flags: RunFlags) => (await running()).validateCommand(file, flags));

program
  .command('init')
  .description('copy an example here, with a schema for editors')
  .argument('[example]', 'its name (default: neon, and list the others)')
  .action(async (example?: string) => (await import('./init-command')).initCommand(packageRoot, example));

program
  .command('new')
  .description('scaffold a package')
  .command('plugin')
  .description('write a plugin package that works at once, in a new folder')
  .argument('<name>', 'of the folder, the package and its component, such as my-sampler')
  .addOption(new Option('--kind <kind>', 'the kind of component').choices(PLUGIN_KINDS).default('compressor'))
  .action(async (name: string, { kind }: { kind: string }) =>
    (await import('./new-command')).newPluginCommand(packageRoot, name, kind),
  );

program
  .command('list')
  .description('list the installed components')
  .argument('[kind]', 'only this kind, such as method or operator')
  .addOption(pluginOption())
  .action(async (kind: string | undefined, flags: CatalogueFlags) => (await catalogue()).listCommand(kind, flags));

program
  .command('describe')
  .description("show a component's options")
  .argument('<name>', 'a component, as NAME or KIND/NAME')
  .addOption(pluginOption())
  .action(async (name: string, flags: CatalogueFlags) => (await catalogue()).describeCommand(name, flags));

program
  .command('schema')
  .description('print the JSON Schema of an experiment, for editors')
  .addOption(pluginOption())
  .action(async (flags: CatalogueFlags) => (await catalogue()).schemaCommand(flags));

// A reader that leaves early, such as `head`, is no fault. Neither is a lost progress line.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  process.stderr.write(`error: The output could not be written: ${error.message}.\n`);
  process.exitCode = 1;
});
process.stderr.on('error', () => undefined);

await program.parseAsync().catch(fail);
