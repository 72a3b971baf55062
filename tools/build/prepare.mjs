// npm runs this before it packs Ergode, installs it from git, or links to it.
import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

/**
 * In a global install from git, npm first links the global folder to its temporary clone, then unpacks through that
 * link, and then deletes the clone. This puts an empty folder in place of the link, just before npm packs.
 */
function undoLinkToClone() {
  const { npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: stillLinking } = process.env;
  if (!prefix || stillLinking || !basename(process.cwd()).startsWith('git-clone')) return;
  const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/ergode');
  if (!existsSync(installed) || !lstatSync(installed).isSymbolicLink()) return;
  if (realpathSync(installed) !== realpathSync('.')) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

const isInstalledCopy = !existsSync('packages');
const isOnlyLinked =
  existsSync('dist/types') && !['pack', 'publish', 'run', 'run-script'].includes(process.env.npm_command);

if (!isInstalledCopy && !isOnlyLinked) {
  // A global install passes its settings down, which would send the build's own tools to the global folder.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(global|location|prefix|omit|dry_run)$/i.test(name)),
  );
  const needsTools = !['esbuild', 'assemblyscript', 'rollup-plugin-dts'].every((name) =>
    existsSync(`node_modules/${name}`),
  );
  for (const script of [...(needsTools ? ['install'] : []), 'wasm', 'bundle', 'experiment-types', 'declarations']) {
    // `npm pack` prints its own result on standard output.
    execFileSync(process.execPath, [`tools/build/${script}.mjs`], { env, stdio: ['ignore', 2, 2] });
  }
}
undoLinkToClone();
