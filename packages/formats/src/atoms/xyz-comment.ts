import { InputError, type InputLocation } from '@ergode/kernel';
import { parseReal, quote } from '../numbers';
import { type Cell, toBohr } from './atoms';

/** The columns, from 0, of the element and of x. */
export interface Columns {
  readonly element: number;
  readonly position: number;
}

/** The value of `key=value` on an extended XYZ comment line, without its quotes or brackets. */
function valueOf(comment: string, key: string): string | undefined {
  const value = String.raw`["“”]([^"“”]*)["“”]|'([^']*)'|\{([^}]*)\}|(\[(?:[^[\]]|\[[^\]]*\])*\])|(\S+)`;
  const match = new RegExp(String.raw`(?:^|\s)${key}\s*=\s*(?:${value})`, 'i').exec(comment);
  return match?.slice(1).find((group) => group !== undefined);
}

const itemsOf = (value: string): string[] => value.split(/[\s,[\]]+/).filter(Boolean);

/** The cell that `Lattice` and `pbc` give. Without `pbc` it repeats in all directions. */
export function readCell(comment: string, location: InputLocation): Cell | undefined {
  const lattice = valueOf(comment, 'lattice');
  if (lattice === undefined) return undefined;
  const numbers = itemsOf(lattice).map(parseReal);
  if (numbers.length !== 9 || numbers.some(Number.isNaN)) {
    throw new InputError(`Lattice must be nine numbers in quotes, but it is ${quote(lattice)}.`, location);
  }
  const pbc = valueOf(comment, 'pbc') ?? 'T';
  const flags = itemsOf(pbc);
  if (![1, 3].includes(flags.length) || !flags.every((flag) => /^(t|f|true|false|1|0)$/i.test(flag))) {
    throw new InputError(`pbc must be three flags, as in pbc="T T F", but it is ${quote(pbc)}.`, location);
  }
  return {
    vectors: [0, 3, 6].map((start) => toBohr(numbers.slice(start))),
    periodic: [0, 1, 2].map((axis) => /^[t1]/i.test(flags[axis % flags.length])),
  };
}

/** The columns that `Properties`, a list of name:type:width, gives. */
export function readColumns(comment: string, location: InputLocation): Columns | undefined {
  const properties = valueOf(comment, 'properties');
  if (!properties?.includes(':')) return undefined;
  const fields = properties.toLowerCase().split(':');
  const starts = new Map<string, number>();
  for (let at = 0, column = 0; at + 2 < fields.length; column += Number(fields[at + 2]), at += 3) {
    starts.set(fields[at], column);
  }
  const element = starts.get('species') ?? starts.get('z') ?? NaN;
  const position = starts.get('pos') ?? starts.get('positions') ?? NaN;
  if (!Number.isInteger(element + position)) {
    throw new InputError(`Properties must list species:S:1 and pos:R:3, but it is ${quote(properties)}.`, location);
  }
  return { element, position };
}
