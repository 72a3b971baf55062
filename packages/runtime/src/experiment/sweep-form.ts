import { z } from 'zod';
import { isMap, parsePath, type Path, type PlainMap, startsWith, valueAt } from './tree';

const grid = z
  .record(z.string().regex(/^(seed|method|stop)\b/), z.array(z.unknown()).min(1))
  .describe('For each path, such as method.iterations, its values. Every combination is a point');
const list = z
  .array(z.record(z.string().regex(/^(seed|method|stop)\b/), z.unknown()))
  .min(1)
  .describe('For each point, a map from paths to values');

/** For the JSON Schema. A sweep checks its own form, in words that suit it. */
export const sweepOptions = z.union([z.strictObject({ grid: grid.optional(), list: list.optional() }), grid, list]);

const isPart = (key: unknown): boolean => key === 'grid' || key === 'list';

/** The part that a sweep's short form stands for: a bare map is a grid, and a bare list is a list. */
export function barePart(data: unknown): 'grid' | 'list' | undefined {
  const sweep = valueAt(data, ['sweep']);
  if (Array.isArray(sweep)) return 'list';
  return isMap(sweep) && !Object.keys(sweep).some(isPart) ? 'grid' : undefined;
}

export function withFullSweep(data: unknown): unknown {
  const part = barePart(data);
  return part ? { ...(data as PlainMap), sweep: { [part]: valueAt(data, ['sweep']) } } : data;
}

/**
 * Where a `--set` path leads in a sweep of the full form. Its keys hold dots, so the rest of the path is one key,
 * unless that starts with a key of the grid and an index.
 */
export function pathInSweep(data: unknown, path: Path): Path {
  if (path[0] !== 'sweep' || path.length === 1) return path;
  const isIndex = (key: unknown): boolean => /^\d+$/.test(String(key));
  const full = isPart(path[1]) ? path : path.toSpliced(1, 0, isIndex(path[1]) ? 'list' : 'grid');
  const parent = full.slice(0, full[1] === 'list' ? 3 : 2);
  const rest = full.slice(parent.length);
  if (rest.length === 0) return parent;
  const map = valueAt(data, parent);
  const [key] = Object.keys(isMap(map) ? map : {})
    .filter((each) => {
      const next = rest[parsePath(each).length];
      return startsWith(rest, parsePath(each)) && (next === undefined || (full[1] === 'grid' && isIndex(next)));
    })
    .sort((a, b) => b.length - a.length);
  return key === undefined ? [...parent, rest.join('.')] : [...parent, key, ...rest.slice(parsePath(key).length)];
}
