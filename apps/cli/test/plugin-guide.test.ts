// Runs the code of the plugin guide and the library page, as a reader would. A block's first line names its file.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolders } from '../../../packages/runtime/test/workspace';
import { command } from './built-command';

const pages = ['plugins.md', 'library.md'].map((page) =>
  readFileSync(new URL(`../../../docs/${page}`, import.meta.url), 'utf8'),
);
const blocks = [...pages.join('').matchAll(/```(?:js|yaml)\n((?:\/\/|#) ([\w.]+).*?)```/gs)];
const files = Object.fromEntries(blocks.map(([, code, name]) => [name, code]));
const folderOf = scratchFolders();

function node(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}
const resultsOf = (file: string) =>
  JSON.parse(node(folderOf(files), command, 'run', file, '--json', '--threads', '1')).results;

function withErgode() {
  const cwd = folderOf(files);
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(join(command, '../..'), join(cwd, 'node_modules/ergode'));
  return cwd;
}

test('every block is one of those below', () => {
  expect(pages.join('').match(/```(js|yaml)/g)).toHaveLength(blocks.length);
  expect(Object.keys(files).join(' ')).toBe(
    'coin.mjs coin.yaml quadrature.mjs quadrature.yaml coin.test.mjs energy.mjs',
  );
});

test('the compressor finds the exact energy', () => {
  const { value, error } = resultsOf('coin.yaml').energy;
  expect(Math.abs(value - -4.235807)).toBeLessThan(4 * error);
  expect(error).toBeLessThan(0.005);
});

test('the compressor passes its test', () => {
  expect(node(withErgode(), '--test', '--test-reporter=tap', 'coin.test.mjs')).toMatch(/# pass 1\n# fail 0/);
});

test("Simpson's rule is exact for a cubic", () => {
  expect(resultsOf('quadrature.yaml').integral.value).toBeCloseTo(0.25, 14);
});

test('the library gives the energy of a Hubbard dimer, (u − √(u² + 16)) / 2', () => {
  expect(Number(/-?\d[\d.]*/.exec(node(withErgode(), 'energy.mjs'))?.[0])).toBeCloseTo(-1, 9);
});

test.each([
  ['My_Plugin', /cannot name a plugin/],
  ['pivotal', /is taken/],
  ['mine', /already exists/],
])('new plugin %s is refused', (name, message) => {
  const options = { cwd: folderOf({ 'mine/notes.txt': '' }), encoding: 'utf8' } as const;
  expect(spawnSync(process.execPath, [command, 'new', 'plugin', name], options)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
