import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** `npm test` builds this first. ERGODE_COMMAND names another build. */
export const command = process.env.ERGODE_COMMAND ?? fileURLToPath(new URL('../../../dist/cli.js', import.meta.url));

export const casesFolder = fileURLToPath(new URL('../../examples/cases', import.meta.url));

/** `ergode run FILE --json`. */
export function runBuilt(file: string, ...flags: string[]) {
  return spawnSync(process.execPath, [command, 'run', file, '--json', ...flags], {
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
}
