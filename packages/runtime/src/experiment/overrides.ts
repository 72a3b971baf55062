import { InputError } from '@ergode/kernel';
import { parseText } from './syntax';
import { isMap, parsePath, type Path, valueAt } from './tree';

/** Refuses a path that leads to no option, whatever its value. */
export class NoSuchPath extends InputError {}

/** One `--set path=value`. */
export interface Override {
  readonly flag: string;
  readonly path: Path;
  /** `null` removes the option. */
  readonly value: unknown;
}

export function parseOverride(assignment: string): Override {
  const flag = `--set ${assignment}`;
  const [, name = '', text = ''] = /^([^=]*)=(.*)$/s.exec(assignment) ?? [];
  const path = parsePath(name.trim());
  if (path.includes('') || /^\s*(#.*)?$/.test(text)) {
    throw new InputError('Expected an option, "=" and a value.', {
      file: flag,
      hint: 'Write it as in --set method.iterations=500.',
    });
  }
  try {
    return { flag, path, value: parseText(text, flag).data };
  } catch (error) {
    throw new InputError((error as Error).message, { file: flag, hint: 'Check the brackets and quotes of the value.' });
  }
}

/** Gives a changed copy, so that a value that YAML aliases share changes in one place only. */
export function applyOverride(data: unknown, override: Override, depth = 0): unknown {
  const { flag, path, value } = override;
  if (depth === path.length) return value;
  const key = String(path[depth]);
  const option = path.slice(0, depth).join('.');
  const removes = value === null && depth === path.length - 1;

  if (Array.isArray(data)) {
    if (!/^\d+$/.test(key) || Number(key) > data.length) {
      throw new NoSuchPath(`This list of ${data.length} has no item "${key}".`, {
        file: flag,
        option,
        hint: `Items are counted from 0, and item ${data.length} adds one at the end.`,
      });
    }
    const items = removes ? [] : [applyOverride(data[Number(key)], override, depth + 1)];
    return data.toSpliced(Number(key), 1, ...items);
  }
  const map = typeof data === 'string' ? { use: data } : (data ?? {});
  if (!isMap(map)) {
    throw new NoSuchPath(`The value ${String(data)} has no option "${key}".`, {
      file: flag,
      option,
      hint: `Set ${option} itself.`,
    });
  }
  const child = valueAt(map, [key]);
  if (value === null && child === undefined && !removes) return data;
  if (removes) return Object.fromEntries(Object.entries(map).filter(([name]) => name !== key));
  return { ...map, [key]: applyOverride(child, override, depth + 1) };
}
