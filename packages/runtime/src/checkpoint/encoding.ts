// A state as a JSON tree, with its arrays set aside as bytes. docs/stored-formats.md gives the layout.
import { RunError } from '@ergode/kernel';

const ARRAY_TYPES = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};

/** A list of this many numbers or more is stored as bytes. */
const LONG_LIST = 32;

export type Tree = null | boolean | number | string | Tree[] | { [key: string]: Tree };

/** Stands for what JSON cannot hold. */
type Tagged = { $: string; value?: Tree };

/** Gives the tree, and adds each array to `arrays` in the order met. `path` names the value in errors. */
export function encode(value: unknown, arrays: ArrayBufferView[], path: string): Tree {
  if (value === null || typeof value === 'boolean' || typeof value === 'string') return value;
  if (value === undefined) return { $: 'undefined' };
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return { $: 'number', value: '-0' };
    return Number.isFinite(value) ? value : { $: 'number', value: `${value}` };
  }
  if (Array.isArray(value)) {
    const items = Array.from(value as unknown[]);
    if (items.length < LONG_LIST || items.some((item) => typeof item !== 'number')) {
      return items.map((item, index) => encode(item, arrays, `${path}[${index}]`));
    }
    arrays.push(new Float64Array(items as number[]));
    return { $: 'numbers', value: items.length };
  }
  for (const [name, Type] of ArrayBuffer.isView(value) ? Object.entries(ARRAY_TYPES) : []) {
    if (!(value instanceof Type)) continue;
    arrays.push(value);
    return { $: name, value: value.length };
  }
  if (typeof value !== 'object' || ![Object.prototype, null].includes(Object.getPrototypeOf(value))) {
    const kind = typeof value === 'object' ? value.constructor.name : typeof value;
    throw new RunError(`The method cannot be checkpointed: ${path} is a ${kind}, and not plain data.`);
  }
  const map = Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, encode(item, arrays, `${path}.${key}`)]),
  );
  return Object.hasOwn(map, '$') ? { $: 'map', value: map } : map;
}

/** `fill` reads the next array's bytes into the view that it is given. */
export function decode(tree: Tree, fill: (array: ArrayBufferView) => void): unknown {
  if (tree === null || typeof tree !== 'object') return tree;
  if (Array.isArray(tree)) return tree.map((item) => decode(item, fill));
  const decodeMap = (map: object): object =>
    Object.fromEntries(Object.entries(map).map(([key, item]) => [key, decode(item as Tree, fill)]));
  if (!Object.hasOwn(tree, '$')) return decodeMap(tree);

  const { $: tag, value } = tree as Tagged;
  if (tag === 'undefined') return undefined;
  if (tag === 'number') return Number(value);
  if (tag === 'map') return decodeMap(value as object);
  const Type = tag === 'numbers' ? Float64Array : ARRAY_TYPES[tag as keyof typeof ARRAY_TYPES];
  const array = new Type(value as number);
  fill(array);
  return tag === 'numbers' ? Array.from(array as Float64Array) : array;
}
