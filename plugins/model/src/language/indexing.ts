import type { Position, Term } from '@ergode/expression';
import { arrayOf } from '../code/loops';
import { type Checker, numberInWords } from './checker';
import type { Length, Value } from './values';

export type Index =
  | { readonly kind: 'value'; readonly value: Value; readonly at: Position }
  | { readonly kind: 'range'; readonly from?: Value; readonly to?: Value };

/** What an index does to one axis. Without a length, the axis is dropped. */
interface Selection {
  readonly length?: Length;
  /** From 0. */
  place(index: Term): Term;
}

/** Refuses a value that is not a scalar whole number, known from the data. */
export function wholeNumber(checker: Checker, at: Position, value: Value, subject: string): Term {
  const { program, values } = checker;
  const { sample } = value;
  const hint = value.shape[0]?.most === 1 ? 'Take the element of a list of one with [1].' : undefined;
  checker.expectRank(at, value, [0], `${subject} must be a scalar`, hint);
  if (values.varies(value)) throw checker.refusal({ at, cause: `${subject} depends on a parameter` });
  checker.forbid({
    at,
    when: program.apply('!=', program.apply('-', sample, program.apply('floor', sample)), program.zero),
    shown: [sample],
    cause: ([found]) => `${subject} must be a whole number, but is ${found}`,
  });
  return sample;
}

/** `needed` is 0 where the index is not used. */
function forbidOutside(
  checker: Checker,
  at: Position,
  index: Value,
  length: Length,
  subject: string,
  needed: Term,
): void {
  const { program } = checker;
  const { indices } = checker.values.loopsOver(index.shape);
  const i = index.at(indices);
  const inside = program.apply('and', program.apply('>=', i, program.one), program.apply('<=', i, length.term));
  const valid = program.apply('and', inside, program.apply('==', i, program.apply('floor', i)));
  checker.forbid({
    at,
    when: program.apply('>', needed, valid),
    shown: [i, length.term, ...indices],
    cause: ([found, most, element]) => {
      const place = indices.length > 0 ? ` in element ${element + 1}` : '';
      const fault = Number.isInteger(found) ? `outside the range 1 to ${most}` : 'not a whole number';
      return `${subject} is ${numberInWords(found)}${place}, which is ${fault}`;
    },
    hint: ([found]) => (found === 0 ? 'Indices start at 1. Add 1 to labels that start at 0.' : undefined),
  });
}

function select(checker: Checker, at: Position, index: Index, length: Length, subject: string): Selection {
  const { program, values } = checker;
  const fromZero = (term: Term): Term => program.shift(term, program.constant(-1));
  if (index.kind === 'value') {
    const { value } = index;
    checker.expectRank(index.at, value, [0, 1], `${subject} must be a scalar or a vector`);
    if (values.varies(value)) throw checker.refusal({ at: index.at, cause: `${subject} depends on a parameter` });
    forbidOutside(checker, index.at, value, length, subject, program.one);
    return { length: value.shape[0], place: (i) => fromZero(value.at([i])) };
  }
  if (!index.from && !index.to) return { length, place: (i) => i };
  const [from, to] = [index.from ?? values.scalar(program.one), index.to ?? values.scalar(length.term)].map((end) =>
    wholeNumber(checker, at, end, 'The end of a slice'),
  );
  const filled = program.apply('<=', from, to);
  for (const end of [from, to]) forbidOutside(checker, at, values.scalar(end), length, subject, filled);
  const term = program.apply('max', program.apply('-', to, fromZero(from)), program.zero);
  const most = term.kind === 'constant' ? Math.min(term.value, length.most) || 0 : length.most;
  return { length: { term, most }, place: (i) => program.shift(i, fromZero(from)) };
}

/** `name` is the target's, if it has one. */
export function indexed(
  checker: Checker,
  at: Position,
  target: Value,
  indices: readonly Index[],
  name?: string,
): Value {
  const { program, values } = checker;
  const rank = target.shape.length;
  const [label, owner] = name === undefined ? ['The value', ''] : [`"${name}"`, ` of "${name}"`];
  if (indices.length > 2) throw checker.refusal({ at, cause: 'There are more than two indices' });
  if (indices.length > 1) checker.expectRank(at, target, [2], `${label} has two indices, so it must be a matrix`);
  checker.expectRank(at, target, [1, 2], `${label} has an index, so it must be a vector or a matrix`);
  const selections = target.shape.map((length, axis) => {
    const subject = `The ${rank === 1 ? '' : ['row ', 'column '][axis]}index${owner}`;
    return select(checker, at, indices[axis] ?? { kind: 'range' }, length, subject);
  });
  const gathers = indices.some((index) => index.kind === 'value' && index.value.shape.length > 0);
  const source = gathers ? values.stored(target) : target;
  const value = values.make(
    selections.flatMap(({ length }) => (length ? [length] : [])),
    (free) => {
      let used = 0;
      return source.at(selections.map(({ length, place }) => place(length ? free[used++] : program.zero)));
    },
    [source],
  );
  const isRow = rank === 2 && !selections[0].length && selections[1].length === target.shape[1];
  return isRow ? { ...value, rowOf: { matrix: target, row: selections[0].place(program.zero) } } : value;
}

/** A list of scalars is a vector, and a list of vectors is a matrix with those rows. */
export function listed(checker: Checker, at: Position, items: readonly Value[]): Value {
  const { program, values } = checker;
  const rank = items[0].shape.length;
  if (rank > 1 || items.some(({ shape }) => shape.length !== rank)) {
    throw checker.refusal({ at, cause: 'A list must hold only scalars, or only vectors of one length,' });
  }
  checker.expectPairs(at, items, 'the rows of the list');
  const stride = items.reduce((most, { shape }) => Math.max(most, shape[0]?.most ?? 1), 0);
  const shape = [values.length(items.length), ...items[0].shape.map(({ term }) => ({ term, most: stride }))];
  const fills = items.map((item, k) => values.fill(item, k * stride));
  return values.inArray(arrayOf(program, { kind: 'array', capacity: items.length * stride, fills }), shape);
}
