// Bundles the script that draws the plots of report.html, after the licences of the libraries in it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

/** Each distinct licence once, after the packages that have it. */
function notices(inputs) {
  const used = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
  const folders = new Set(used.flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const holders = new Map();
  for (const folder of [...folders].sort()) {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const text = readFileSync(`${folder}/${file}`, 'utf8').replaceAll('\r', '').trim();
    holders.set(text, [...(holders.get(text) ?? []), folder.replace(/^.*node_modules\//, '')]);
  }
  return [...holders].map(([text, names]) => `${names.join(', ')}\n\n${text}`).join('\n\n----\n\n');
}

export async function bundlePageScript(outfile) {
  const { outputFiles, metafile } = await build({
    entryPoints: ['packages/report/src/browser/main.ts'],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2020',
    tsconfig: 'tsconfig.base.json',
    write: false,
    metafile: true,
    logLevel: 'warning',
  });
  const text = `/*!\n${notices(Object.values(metafile.outputs)[0].inputs)}\n*/\n${outputFiles[0].text}`;
  if (/<\/script|<!--/i.test(text)) throw new Error('The script of the report has text that would end its element.');
  writeFileSync(outfile, text);
}
