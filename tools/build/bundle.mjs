// Bundles the command, its worker thread and the library. The optional argument is the output folder.
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { noticesOf } from './notices.mjs';
import { bundlePageScript } from './page-script.mjs';

const outdir = process.argv[2] ?? 'dist';

/** Every thread parses the bundle, and a fifth of it would be zod's messages in other languages. */
const englishOnly = {
  name: 'english-only',
  setup(bundler) {
    bundler.onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    }));
  },
};

rmSync(`${outdir}/chunks`, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: {
    cli: 'apps/cli/src/main.ts',
    worker: 'apps/cli/src/worker.ts',
    index: 'apps/cli/src/api/index.ts',
    plugin: 'apps/cli/src/api/plugin.ts',
    testkit: 'apps/cli/src/api/testkit.ts',
  },
  outdir,
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  tsconfig: 'tsconfig.base.json',
  external: ['koffi'],
  minifyWhitespace: true,
  lineLimit: 200,
  plugins: [englishOnly],
  metafile: true,
  logLevel: 'warning',
  // CommonJS dependencies call require() for Node's own modules.
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  },
});
await bundlePageScript(`${outdir}/page-script.js`);
chmodSync(`${outdir}/cli.js`, 0o755);
writeFileSync(`${outdir}/NOTICES.txt`, noticesOf(Object.keys(metafile.inputs)));
