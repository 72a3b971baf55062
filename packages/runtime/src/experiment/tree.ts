/** The keys and list indices that lead from the root of an experiment to one value. */
export type Path = readonly (string | number)[];

export type PlainMap = Readonly<Record<string, unknown>>;

export function isMap(value: unknown): value is PlainMap {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Reads `a.b.0` or `a.b[0]`. */
export function parsePath(text: string): string[] {
  return text.replace(/\[(\d+)\]/g, '.$1').split('.');
}

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.length <= path.length && prefix.every((key, depth) => String(key) === String(path[depth]));
}

export function valueAt(root: unknown, path: Path): unknown {
  let value = root;
  for (const key of path) {
    if (!(isMap(value) || Array.isArray(value)) || !Object.hasOwn(value, key)) return undefined;
    value = (value as PlainMap)[key];
  }
  return value;
}

/** A copy with one value replaced. Every map or list on the way must exist. */
export function withValue(root: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const child = withValue(valueAt(root, [key]), rest, value);
  return Array.isArray(root) ? root.with(Number(key), child) : { ...(root as PlainMap), [key]: child };
}

/** Every value below `root`, parents first. Numbers are left out, since lists of them can be long. */
export function* descendants(root: unknown, path: Path = []): Generator<[Path, unknown]> {
  const children = Array.isArray(root) ? root.entries() : isMap(root) ? Object.entries(root) : [];
  for (const [key, child] of children) {
    if (typeof child === 'number') continue;
    yield [[...path, key], child];
    yield* descendants(child, [...path, key]);
  }
}
