import { join } from 'node:path';
import { expect, test } from 'vitest';
import { casesFolder, runBuilt } from '../../../apps/cli/test/built-command';

test.each([
  ['davidson', ['states=1', 'tolerance=0.001']],
  ['selected-ci', ['states=1', 'size=600']],
])('%s gives the same bits on 1 and 3 threads', (method, settings) => {
  const changes = [`use=${method}`, ...settings].flatMap((setting) => ['--set', `method.${setting}`]);
  const [one, three] = [1, 3].map((threads) => {
    const file = join(casesFolder, 'projector/davidson-water.yaml');
    const { status, stdout, stderr } = runBuilt(file, '--threads', `${threads}`, ...changes);
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout).results;
  });
  expect(three).toEqual(one);
});
