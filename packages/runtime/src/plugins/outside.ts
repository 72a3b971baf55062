import { existsSync, readFileSync, statSync } from 'node:fs';
import { register } from 'node:module';
import { isAbsolute, join, resolve as resolvePath } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { asPlugin, InputError, type Plugin } from '@ergode/kernel';
import { resolve } from 'import-meta-resolve';

/** A plugin from outside Ergode, and the file that it was loaded from. */
export interface OutsidePlugin {
  readonly plugin: Plugin;
  readonly entry: string;
}

/** Whether a name in `plugins` is a path, and not a package. */
export function isPath(name: string, directory: string): boolean {
  if (isAbsolute(name) || /^\.\.?([\\/]|$)/.test(name)) return true;
  return /\.[cm]?js$/.test(name) && existsSync(join(directory, name));
}

function resolveFrom(name: string, parent: string): string | undefined {
  try {
    const url = resolve(name, parent);
    return url.startsWith('file:') && existsSync(fileURLToPath(url)) ? url : undefined;
  } catch {
    return undefined;
  }
}

/** A folder is a package: its `exports`, its `main`, or else its index.js. */
function entryOfFolder(folder: string): string | undefined {
  const manifest = join(folder, 'package.json');
  const base = pathToFileURL(manifest).href;
  const { name, main, exports } = (existsSync(manifest) ? JSON.parse(readFileSync(manifest, 'utf8')) : {}) as Record<
    string,
    string
  >;
  return exports && name ? resolveFrom(name, base) : resolveFrom(`./${main ?? 'index.js'}`, base);
}

function locate(name: string, directory: string, packageDirectory: string): string {
  if (isPath(name, directory)) {
    const path = resolvePath(directory, name);
    const found = statSync(path, { throwIfNoEntry: false });
    const url = found?.isDirectory() ? entryOfFolder(path) : found && pathToFileURL(path).href;
    if (url) return url;
    const cause = found ? 'is a folder with no entry point' : 'is missing';
    throw new InputError(`The plugin "${name}" ${cause}.`, {
      hint: `Paths start from the experiment file, so this is ${path}.`,
    });
  }
  // A URL could carry code in the experiment file itself, or name a module of Node's.
  if (name.includes(':')) throw new InputError(`The plugin "${name}" is neither a package nor a path.`);
  // Beside Ergode is where a global install puts it.
  const url =
    resolveFrom(name, pathToFileURL(resolvePath(packageDirectory, 'any')).href) ?? resolveFrom(name, import.meta.url);
  if (url) return url;
  throw new InputError(`The plugin "${name}" is not installed.`, {
    hint: 'Install it with npm in the folder of the experiment, or in one above. A path must start with ./ or ../.',
  });
}

/** Runs in Node's loader. */
const FALLBACK = `
let home;
export const initialize = (url) => void (home = url);
export async function resolve(name, context, next) {
  try {
    return await next(name, context);
  } catch (error) {
    if (!/^ergode(\\/|$)/.test(name)) throw error;
    return next(name, { ...context, parentURL: home });
  }
}`;
let fallbackRegistered = false;

/** A lone file has no node_modules, so its imports of `ergode/plugin` go to the Ergode that is running. */
function lendErgodeTo(url: string): void {
  if (fallbackRegistered || resolveFrom('ergode/plugin', url)) return;
  register(`data:text/javascript,${encodeURIComponent(FALLBACK)}`, { data: import.meta.url });
  fallbackRegistered = true;
}

function whereThrown(error: unknown): string {
  const place = /file:\/\/[^\s)]+:\d+/.exec((error as Error | undefined)?.stack ?? '')?.[0];
  return place && !place.startsWith(new URL('.', import.meta.url).href)
    ? `It happened at ${decodeURI(place.slice(7))}.`
    : '';
}

/** Imports a package or a file, which runs its code. Paths start from `directory`. */
export async function importPlugin(
  name: string,
  directory: string,
  packageDirectory = directory,
): Promise<OutsidePlugin> {
  let url: string;
  let exports: Record<string, unknown>;
  try {
    url = locate(name, directory, packageDirectory);
    lendErgodeTo(url);
    exports = (await import(url)) as Record<string, unknown>;
  } catch (error) {
    if (error instanceof InputError && error.message.startsWith(`The plugin "${name}"`)) throw error;
    const cause = error instanceof Error ? error.message : String(error);
    const commonJs = /import statement outside a module|Unexpected token 'export'/.test(cause);
    throw new InputError(`The plugin "${name}" failed to load: ${cause.replace(/\.$/, '')}.`, {
      hint: commonJs ? 'Name it .mjs, or put "type": "module" in its package.json.' : whereThrown(error) || undefined,
    });
  }
  const others = new Set(Object.values(exports).filter(asPlugin));
  // A compiler to CommonJS puts the default export one level down.
  const candidates = [
    exports.default,
    (exports.default as typeof exports | undefined)?.default,
    ...(others.size === 1 ? others : []),
  ];
  const plugin = candidates.map(asPlugin).find(Boolean);
  if (plugin) return { plugin, entry: fileURLToPath(url) };
  throw new InputError(`The plugin "${name}" exports no plugin.`, {
    hint: "End it with: export default definePlugin({ name: '…', components: […] });",
  });
}
