import * as fs from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { InputError, KERNEL_VERSION } from '@ergode/kernel';
import { writeNewFiles } from './new-files';
import { builtInPlugins } from './plugins';

/** The name of the component in every template. */
const PLACEHOLDER = 'my-component';

function readme(name: string, kind: string): string {
  return `# ${name}

An Ergode plugin that adds the ${kind} \`${name}\`.

\`\`\`sh
npm install
npm test
npx ergode run example.yaml
\`\`\`

\`index.js\` is the plugin, and \`node_modules/ergode/docs/plugins.md\` is the guide. An experiment loads it by its path or, once it is installed, as \`plugins: [${name}]\`. \`package.json\` points at the Ergode that made this folder, so change that path on another machine.
`;
}

/** Writes a plugin package that depends on the Ergode in `packageRoot`. */
export function newPluginCommand(packageRoot: string, name: string, kind: string): void {
  if (!/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(name)) {
    throw new InputError(`"${name}" cannot name a plugin.`, {
      hint: 'Use lower-case words joined by hyphens, as in my-sampler.',
    });
  }
  if (name === 'ergode' || builtInPlugins.some(({ offers }) => offers[kind]?.includes(name))) {
    throw new InputError(`The name "${name}" is taken by Ergode itself.`, { hint: `Try my-${name}.` });
  }
  if (fs.existsSync(name) && (!fs.statSync(name).isDirectory() || fs.readdirSync(name).length > 0)) {
    throw new InputError('This already exists, so nothing was written.', { file: name, hint: 'Choose another name.' });
  }
  const manifest = {
    name,
    version: '0.1.0',
    description: `An Ergode plugin with the ${kind} ${name}`,
    type: 'module',
    exports: './index.js',
    files: ['index.js', 'example.yaml'],
    scripts: { test: 'node --test index.test.js' },
    // Once it is installed elsewhere, the plugin uses the Ergode that loads it.
    devDependencies: { ergode: `file:${resolve(packageRoot).replaceAll(sep, '/')}` },
  };
  const files = new Map([
    ['package.json', `${JSON.stringify(manifest, null, 2)}\n`],
    ['README.md', readme(name, kind)],
    ['.gitignore', 'node_modules/\nruns/\n'],
  ]);
  const template = join(packageRoot, 'apps/cli/templates', kind);
  for (const file of fs.readdirSync(template)) {
    const text = fs.readFileSync(join(template, file), 'utf8');
    files.set(file, text.replaceAll(PLACEHOLDER, name).replace(/kernel: \d+/, `kernel: ${KERNEL_VERSION}`));
  }
  writeNewFiles(name, files);
  process.stdout.write(
    `Wrote the ${kind} plugin in ${name}. Next:\n  cd ${name}\n  npm install\n  npm test\n  npx ergode run example.yaml\n`,
  );
}
