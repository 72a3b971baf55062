// Bundles the benchmarks into a temporary folder and runs them.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('../..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'ergode-bench-'));
const outfile = join(folder, 'main.cjs');

let main;
try {
  await build({
    absWorkingDir: root,
    entryPoints: ['tools/bench/main.ts'],
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20',
    tsconfig: 'tsconfig.base.json',
    define: { 'import.meta.url': JSON.stringify(import.meta.url) },
    logLevel: 'warning',
  });
  ({ main } = (await import(pathToFileURL(outfile).href)).default);
} finally {
  rmSync(folder, { recursive: true });
}
process.chdir(root);
process.exitCode = await main(process.argv.slice(2));
