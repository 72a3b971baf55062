// Compiles each project's assembly/index.ts into src/generated/wasm.ts, as base64 that any bundler can carry.
// Arguments name the projects to compile; the default is all. assembly/asconfig.json adds options.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const FLAGS = '-O3 --converge --noAssert --runtime stub --enable simd --importMemory --noExportMemory'.split(' ');

const named = process.argv.slice(2);
const projects = named.length
  ? named
  : ['packages', 'plugins'].flatMap((room) => readdirSync(room).map((name) => `${room}/${name}`));

for (const project of projects.filter((folder) => existsSync(`${folder}/assembly/index.ts`))) {
  const config = `${project}/assembly/asconfig.json`;
  let binary;
  const { error, stderr } = await asc.main(
    [`${project}/assembly/index.ts`, ...FLAGS, ...(existsSync(config) ? ['--config', config] : []), '-o', 'out.wasm'],
    {
      writeFile(name, contents) {
        if (name.endsWith('.wasm')) binary = contents;
      },
    },
  );
  if (error) {
    console.error(stderr.toString());
    process.exit(1);
  }
  mkdirSync(`${project}/src/generated`, { recursive: true });
  const text = Buffer.from(binary).toString('base64');
  writeFileSync(`${project}/src/generated/wasm.ts`, `export const wasmBase64: string = '${text}';\n`);
}
