// npm runs this before it packs Ergode, installs it from git, or links to it.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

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
