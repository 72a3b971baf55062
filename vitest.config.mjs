import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('.', import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@ergode\/plugin-(.*)$/, replacement: `${root}plugins/$1/src/index.ts` },
      { find: /^@ergode\/(.*)$/, replacement: `${root}packages/$1/src/index.ts` },
    ],
  },
  test: {
    include: ['{packages,plugins,apps,tools}/**/*.test.ts'],
    setupFiles: ['tools/build/seed-properties.mjs'],
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: Math.min(availableParallelism(), 8),
    // A guard against hangs only: no test measures time.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
