// Bundles the type declarations of the package's three entry points into dist/.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';

const emitted = resolve('dist/.declarations');
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tools/build/tsconfig.declarations.json'], {
  stdio: 'inherit',
});

const workspaces = {
  name: 'workspaces',
  resolveId: (name) => (name.startsWith('@ergode/') ? `${emitted}/packages/${name.slice(8)}/src/index.d.ts` : null),
};
const bundle = await rollup({
  input: Object.fromEntries(
    ['index', 'plugin', 'testkit'].map((name) => [name, `${emitted}/apps/cli/src/api/${name}.d.ts`]),
  ),
  external: (name) => !/^(\.|@ergode\/)/.test(name) && !name.startsWith(emitted),
  treeshake: { moduleSideEffects: false },
  plugins: [workspaces, dts()],
  onwarn: () => undefined,
});
rmSync('dist/types', { recursive: true, force: true });
await bundle.write({ dir: 'dist/types', entryFileNames: '[name].d.ts', chunkFileNames: 'shared-[hash].d.ts' });
rmSync(emitted, { recursive: true });
