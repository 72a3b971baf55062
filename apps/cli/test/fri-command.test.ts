import { join } from 'node:path';
import { expect, test } from 'vitest';
import { casesFolder, runBuilt } from './built-command';

const run = (name: string, threads: number, settings: string[]) =>
  runBuilt(
    join(casesFolder, 'projector', `${name}.yaml`),
    ...['--threads', `${threads}`],
    ...settings.flatMap((setting) => ['--set', `method.${setting}`]),
  );

test.each([
  ['a run that cannot fit', 1, 'iterations=1000000000000', /needs about .* of memory/],
  ['options that clash', 2, 'burnIn=400', /burn-in of 400/],
  ['a start that cannot be stored', 2, 'start=ones', /cannot start from "ones"/],
])('%s: exit status 2', (_, threads, setting, message) => {
  const { status, stdout, stderr } = run('fri-water', threads, [setting]);
  expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect(stderr).not.toMatch(/^\s+at /m);
});
