// Runs every NAME.yaml under apps/examples/cases against its NAME.expect.json. Slow ones run in `npm run test:slow`.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { casesFolder, runBuilt } from './built-command';
import { expectationSchema, faultsOf } from './expectation';

const slow = Boolean(process.env.ERGODE_SLOW);
const ENDING = '.expect.json';

const cases = readdirSync(casesFolder, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith(ENDING))
  .sort()
  .map((file) => {
    const expectation = expectationSchema.parse(JSON.parse(readFileSync(join(casesFolder, file), 'utf8')));
    return [file.slice(0, -ENDING.length), expectation] as const;
  });

test.each(cases.filter(([, expectation]) => expectation.slow === slow))('%s', (name, expectation) => {
  // Quick cases share the cores with other test files.
  const flags = slow ? [] : ['--threads', '1'];
  expect(faultsOf(expectation, runBuilt(join(casesFolder, `${name}.yaml`), ...flags))).toEqual([]);
});
