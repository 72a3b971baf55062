import { existsSync, readdirSync, readFileSync } from 'node:fs';

/** The licence of each package in a bundle, from esbuild's list of its inputs. */
export function noticesOf(inputs) {
  const folders = new Set(inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]).filter(Boolean));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    const readme = existsSync(`${folder}/README.md`) ? readFileSync(`${folder}/README.md`, 'utf8') : '';
    const text = file
      ? readFileSync(`${folder}/${file}`, 'utf8')
      : (/^.*Copyright.*\n[^]*/im.exec(readme)?.[0] ?? `By ${author?.name ?? author}.`);
    return `${name} ${version} (${license})\n\n${text.trim()}\n`;
  });
  const basisSets = `The bundled basis sets\n\n${readFileSync('packages/gaussians/NOTICE', 'utf8')}`;
  return [...notices, basisSets].join(`\n${'-'.repeat(80)}\n\n`);
}
