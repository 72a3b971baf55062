import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll } from 'vitest';
import { bundlePageScript } from '../../../tools/build/page-script.mjs';

const root = fileURLToPath(new URL('../../..', import.meta.url));

/** Gives a function that makes a folder of files. All are removed after the calling test file. */
export function scratchFolders() {
  const parent = mkdtempSync(join(tmpdir(), 'ergode-test-'));
  afterAll(() => rmSync(parent, { recursive: true, force: true }));
  return (files: Record<string, string | Uint8Array> = {}) => {
    const folder = mkdtempSync(join(parent, 'case-'));
    for (const [name, contents] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), contents);
    }
    return folder;
  };
}

/** Bundles the command and its worker with the toy plugins in place of the built-in ones. */
export async function bundleWithToys(outdir: string) {
  writeFileSync(join(outdir, 'package.json'), '{ "type": "module" }');
  symlinkSync(join(root, 'node_modules'), join(outdir, 'node_modules'));
  await bundlePageScript(join(outdir, 'page-script.js'));
  await build({
    absWorkingDir: root,
    entryPoints: { cli: 'apps/cli/src/main.ts', worker: 'apps/cli/src/worker.ts' },
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    tsconfig: 'tsconfig.base.json',
    external: ['koffi'],
    banner: {
      js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
    },
    plugins: [
      {
        name: 'toys',
        setup: (bundler) =>
          bundler.onResolve({ filter: /^\.\/plugins$/ }, () => ({ path: join(root, 'packages/runtime/test/toys.ts') })),
      },
    ],
  });
  return { cli: join(outdir, 'cli.js'), worker: join(outdir, 'worker.js') };
}
