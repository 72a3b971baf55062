import { InputError, nearestName, type Variable } from '@ergode/kernel';

/** A variable and the columns of its elements, row by row, by their keys. */
export interface Source extends Variable {
  readonly keys: readonly string[];
}

interface Element {
  readonly base: string;
  readonly indices: readonly number[];
}

const BOOKKEEPING = /^\.?(chain|draw|iteration)$|__$/i;

function parseElement(name: string): Element {
  const parts = /^(.+?)((?:\.\d+)+|(?:\[ *\d+(?: *, *\d+)* *\])+)$/.exec(name);
  return parts ? { base: parts[1], indices: parts[2].match(/\d+/g)?.map(Number) ?? [] } : { base: name, indices: [] };
}

/** The same for `a.1.2` and `a[1,2]`. */
export function keyOf(name: string): string {
  const { base, indices } = parseElement(name);
  return indices.length > 0 ? `${base}[${indices.join(',')}]` : base;
}

/** Undefined unless the elements fill a box that starts at 1, or at 0 as in Python. */
function asArray(base: string, names: readonly string[]): Source | undefined {
  const elements = names.map((name) => parseElement(name).indices);
  if (elements.some((indices) => indices.length !== elements[0].length)) return undefined;
  const origin = elements.some((indices) => indices.includes(0)) ? 0 : 1;
  const shape = elements[0].map((_, axis) => elements.reduce((most, at) => Math.max(most, at[axis] - origin + 1), 0));
  if (shape.reduce((size, length) => size * length, 1) !== names.length) return undefined;
  const keys: string[] = [];
  elements.forEach(
    (at, k) => (keys[at.reduce((flat, index, axis) => flat * shape[axis] + index - origin, 0)] = keyOf(names[k])),
  );
  return { name: base, shape, keys };
}

function asScalar(name: string): Source {
  return { name, shape: [], keys: [keyOf(name)] };
}

/** Columns that do not make a whole array, such as `x.2019` and `x.2020`, stay scalars. */
function group(names: readonly string[]): Source[] {
  const byBase = new Map<string, string[]>();
  for (const name of names) {
    const { base } = parseElement(name);
    if (!byBase.has(base)) byBase.set(base, []);
    byBase.get(base)?.push(name);
  }
  return [...byBase].flatMap(([base, members]) => asArray(base, members) ?? members.map(asScalar));
}

export function isBookkeeping(name: string): boolean {
  return BOOKKEEPING.test(name);
}

/** The variables that columns make up, or those that are `wanted`, each a whole variable or any one column. */
export function findVariables(names: readonly string[], wanted?: readonly string[]): Source[] {
  if (!wanted) return group(names.filter((name) => !isBookkeeping(name)));
  return [...new Set(wanted)].flatMap((asked) => {
    const column = names.find((name) => keyOf(name) === keyOf(asked));
    if (column !== undefined) return [asScalar(asked)];
    const members = names.filter((name) => parseElement(name).base === asked);
    if (members.length > 0) return group(members);
    const known = group(names).map(({ name }) => name);
    const nearest = nearestName(asked, known);
    throw new InputError(`The draws have no variable "${asked}".`, {
      option: 'columns',
      hint: nearest
        ? `Did you mean "${nearest}"?`
        : `They have ${known.slice(0, 20).join(', ')}${known.length > 20 ? ', …' : '.'}`,
    });
  });
}
