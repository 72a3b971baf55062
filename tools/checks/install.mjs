// Installs Ergode as a stranger would, in empty folders outside the checkout, and uses it there.
// The git installs take the last commit. Arguments pick steps by a part of their names.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const NEON = -128.7094755;
const KINDS = ['operator', 'compressor', 'sampler', 'estimator', 'target', 'method'];

const root = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'ergode-install-'));

/** Without what `npm run` adds, which would lend the checkout's own packages. */
const stranger = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|command|config_local_prefix)|INIT_CWD)/.test(name),
  ),
);
stranger.PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);

function call(cwd, program, ...args) {
  try {
    return execFileSync(program, args, { cwd, env: stranger, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 28 });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

function folder(name) {
  mkdirSync(join(scratch, name), { recursive: true });
  return join(scratch, name);
}

/** Each gives the path of the installed command. */
function inProject(name, source) {
  writeFileSync(join(folder(name), 'package.json'), '{ "private": true, "type": "module" }');
  call(folder(name), 'npm', 'install', '--no-audit', '--prefer-offline', source);
  return join(folder(name), 'node_modules/.bin/ergode');
}

function globally(name, source) {
  const prefix = folder(`${name}-prefix`);
  call(folder(name), 'npm', 'install', '--global', '--no-audit', '--prefer-offline', '--prefix', prefix, source);
  return join(prefix, 'bin/ergode');
}

function runNeon(name, ergode) {
  const cwd = folder(name);
  call(cwd, ergode, 'init');
  const { results, usage } = JSON.parse(
    call(cwd, ergode, 'run', 'neon.yaml', '--json', '--threads', '2', '--out', 'run'),
  );
  assert.ok(Math.abs(results.energy.value - NEON) < 1e-4, `The energy of neon came out as ${results.energy.value}.`);
  assert.equal(usage.threads, 2);
  assert.match(readFileSync(join(cwd, 'run/report.html'), 'utf8'), /energy/);
}

function useLibrary(cwd) {
  copyFileSync(join(root, 'tools/checks/consumer.mts.txt'), join(cwd, 'consumer.mts'));
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
  call(cwd, process.execPath, join(root, 'node_modules/typescript/bin/tsc'), ...flags, 'consumer.mts');
  assert.equal(call(cwd, process.execPath, 'consumer.mjs'), '3.000000 2 2\n');
}

function scaffold(ergode, kind) {
  const name = `my-${kind}`;
  call(folder('plugins'), ergode, 'new', 'plugin', name, '--kind', kind);
  const cwd = join(folder('plugins'), name);
  call(cwd, 'npm', 'install', '--no-audit', '--prefer-offline');
  call(cwd, 'npm', 'test');
  const { results } = JSON.parse(call(cwd, ergode, 'run', 'example.yaml', '--json', '--threads', '2', '--out', 'run'));
  assert.ok(Object.keys(results).length > 0 && existsSync(join(cwd, 'run/report.html')));
}

const once = (make, value) => () => (value ??= make());
const tarball = once(() =>
  join(scratch, call(root, 'npm', 'pack', '--pack-destination', scratch).trim().split('\n').at(-1)),
);
const project = once(() => inProject('tarball', tarball()));
const global = once(() => globally('tarball-global', tarball()));
const repository = `git+${pathToFileURL(root).href.replace(/\/$/, '')}`;

const steps = [
  ['tarball, in a project', () => runNeon('tarball', project())],
  ['tarball, as a typed library', () => (project(), useLibrary(folder('tarball')))],
  ['tarball, global', () => runNeon('tarball-global', global())],
  ['git, in a project', () => runNeon('git', inProject('git', repository))],
  ['git, global', () => runNeon('git-global', globally('git-global', repository))],
  ...KINDS.map((kind, index) => [`a new ${kind} plugin`, () => scaffold(index % 2 ? global() : project(), kind)]),
];

const wanted = process.argv.slice(2);
try {
  for (const [name, step] of steps.filter(
    ([each]) => wanted.length === 0 || wanted.some((part) => each.includes(part)),
  )) {
    const start = Date.now();
    try {
      step();
      console.log(`ok      ${name} (${Math.round((Date.now() - start) / 1000)} s)`);
    } catch (error) {
      console.log(`FAILED  ${name}\n${error.message}`);
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
