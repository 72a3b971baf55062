import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { scratchFolders } from '../../../packages/runtime/test/workspace';
import { command } from './built-command';

const folderOf = scratchFolders();
const ergode = (cwd: string, line: string) =>
  spawnSync(process.execPath, [command, ...line.split(' ')], { cwd, encoding: 'utf8' });

test('copies an example with its data, and a schema that every example meets', () => {
  const cwd = folderOf();
  expect(ergode(cwd, 'init water-hartree-fock').stdout).toMatch(/ergode run water-hartree-fock.yaml/);
  expect(ergode(cwd, 'validate water-hartree-fock.yaml').status).toBe(0);
  const [, schema] = /^# yaml-language-server: \$schema=(.*)/.exec(
    readFileSync(join(cwd, 'water-hartree-fock.yaml'), 'utf8'),
  )!;
  const meets = new Ajv({ strict: false }).compile(JSON.parse(readFileSync(join(cwd, schema), 'utf8')));
  const examples = new URL('../../examples/', import.meta.url);
  const failing = readdirSync(examples).filter(
    (file) => file.endsWith('.yaml') && !meets(parse(readFileSync(new URL(file, examples), 'utf8'))),
  );
  expect(failing).toEqual([]);
  expect(ergode(cwd, 'init water-excited').status).toBe(0);
});

test.each([
  ['init', /neon.yaml: This file already exists/],
  ['init noen', /Did you mean "neon"/],
])('%s is refused, and writes nothing', (line, message) => {
  const cwd = folderOf({ 'neon.yaml': 'mine' });
  expect(ergode(cwd, line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect([readdirSync(cwd), readFileSync(join(cwd, 'neon.yaml'), 'utf8')]).toEqual([['neon.yaml'], 'mine']);
});
