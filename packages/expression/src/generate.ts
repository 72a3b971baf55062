import { operation, type ScalarFunction } from './functions';
import { type Term, termsUnder } from './graph';

/** Gives the first term's value, and writes the others' to `out`. It allocates nothing. */
export type Program = (values: Float64Array, out: Float64Array) => number;

/** Terms in one generated function. V8 does not optimise a much longer one, and a huge one overflows the stack. */
const PIECE = 800;

/** A number as JavaScript. */
export const literal = (value: number): string => (Object.is(value, -0) ? '(-0)' : `(${value})`);

/** Straight-line JavaScript, made only of numbers, invented identifiers and our own operators. */
export function generate(result: Term, outputs: readonly Term[] = []): Program {
  const steps = termsUnder([result, ...outputs]).filter((term) => term.kind === 'apply');
  const pieceOf = new Map<Term, number>(steps.map((term, i) => [term, Math.floor(i / PIECE)]));
  const pieces = Array.from({ length: Math.floor(steps.length / PIECE) + 1 }, (): string[] => []);
  const last = pieces.length - 1;
  const called = new Map<ScalarFunction, string>();
  /** Where the values that cross from one piece to another are kept. */
  const spilled = new Map<Term, number>();

  const read = (term: Term, piece: number): string => {
    if (term.kind === 'constant') return literal(term.value);
    if (term.kind === 'variable') return `x[${term.slot}]`;
    if (pieceOf.get(term) === piece) return `t${term.id}`;
    if (!spilled.has(term)) spilled.set(term, spilled.size);
    return `s[${spilled.get(term)}]`;
  };
  steps.forEach((term, i) => {
    const piece = Math.floor(i / PIECE);
    const rule = operation(term.name);
    const args = term.args.map((arg) => read(arg, piece));
    if (!rule.code && !called.has(rule)) called.set(rule, `f${called.size}`);
    pieces[piece].push(`const t${term.id} = ${rule.code?.(...args) ?? `${called.get(rule)}(${args})`};`);
  });
  outputs.forEach((term, k) => {
    const piece = pieceOf.get(term) ?? last;
    pieces[piece].push(`out[${k}] = ${read(term, piece)};`);
  });
  const returned = read(result, last);
  for (const [term, at] of spilled) pieces[pieceOf.get(term) ?? last].push(`s[${at}] = t${term.id};`);

  const earlier = pieces.slice(0, last);
  const body = [
    '"use strict";',
    ...earlier.map((lines, k) => `function p${k}(x, out) {\n${lines.join('\n')}\n}`),
    'return function formula(x, out) {',
    ...earlier.map((_, k) => `p${k}(x, out);`),
    pieces[last].join('\n'),
    `return ${returned};\n};`,
  ];
  const link = new Function('s', ...called.values(), body.join('\n'));
  return link(new Float64Array(spilled.size), ...[...called.keys()].map((rule) => rule.evaluate)) as Program;
}
