import { join } from 'node:path';
import { expect, test } from 'vitest';
import { casesFolder, runBuilt } from '../../../apps/cli/test/built-command';

test.each([
  ['plain diffusion, with fewer shards than threads', 'dmc-coupled-oscillators', ['walkers=70']],
  ['Hartree-Fock nodes', 'dmc-helium', ['walkers=301', 'basis=6-31g', 'multiplicity=3']],
])('1, 2 and 3 threads give the same bits with %s', (_, name, settings) => {
  const flags = [...settings, 'iterations=60', 'timeStep=0.1'].flatMap((setting) => ['--set', `method.${setting}`]);
  const [first, ...others] = [1, 2, 3].map((threads) => {
    const { status, stdout, stderr } = runBuilt(
      join(casesFolder, 'projector', `${name}.yaml`),
      '--threads',
      `${threads}`,
      ...flags,
    );
    expect(status, stderr).toBe(0);
    const { results, warnings, usage } = JSON.parse(stdout);
    expect(usage.threads).toBe(threads);
    return { results, warnings };
  });
  expect(first.results.energy.error).toBeGreaterThan(0);
  expect(others).toEqual([first, first]);
});
