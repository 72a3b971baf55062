import type { Term } from '@ergode/expression';
import type { Fill, Loop, Program } from './program';
import { ReversePass } from './reverse';
import { type Compiled, NOTHING, Writer } from './writer';

/** V8 does not optimise a function with many more identifiers. */
const LARGEST_FUNCTION = 2000;

interface Draft {
  readonly writer: Writer;
  readonly result: string;
}

/** Writes the sum of the terms. If `dimension` is given, it first clears that much of `out`. */
function draft(program: Program, terms: readonly Term[], differentiate: boolean, dimension = 0): Draft {
  const total = program.graph.sum(terms);
  const writer = new Writer(program, program.facts(total).varies);
  if (dimension > 0) writer.root.lines.push(`for (let i = 0; i < ${dimension}; i++) out[i] = 0;`);
  if (differentiate) new ReversePass(writer).run(total);
  return { writer, result: writer.value(total, writer.root) };
}

/** One function, or several if it would be too long and the terms have little in common. */
function compileSum(program: Program, terms: readonly Term[], differentiate: boolean, dimension = 0): Compiled {
  const { writer, result } = draft(program, terms, differentiate, dimension);
  const count = Math.min(terms.length, Math.ceil(writer.size / LARGEST_FUNCTION) * 2 - 1);
  if (count <= 1) return writer.link(result);
  const cut = (k: number): number => Math.floor((k * terms.length) / count);
  const drafts = Array.from({ length: count }, (_, k) =>
    draft(program, terms.slice(cut(k), cut(k + 1)), differentiate, k === 0 ? dimension : 0),
  );
  if (drafts.reduce((size, each) => size + each.writer.size, 0) > 4 * writer.size) return writer.link(result);
  const total = new Float64Array(1);
  const pieces = drafts.map((each) => {
    each.writer.root.lines.push(`${each.writer.import(total)}[0] += ${each.result};`);
    return each.writer.link();
  });
  return (x, out) => {
    total[0] = 0;
    for (let k = 0; k < pieces.length; k++) pieces[k](x, out);
    return total[0];
  };
}

/** The function gives the sum of the terms. */
export function compileValue(program: Program, terms: readonly Term[]): Compiled {
  return compileSum(program, terms, false);
}

/** The function gives the sum of the terms, and writes its gradient to `out`. */
export function compileGradient(program: Program, terms: readonly Term[]): Compiled {
  return compileSum(program, terms, true, program.dimension);
}

/** The function writes the fills to `out`, which has this length. */
export function compileFills(program: Program, fills: readonly Fill[], length: number): Compiled {
  const writer = new Writer(program, true);
  for (const fill of fills) writer.fill(writer.root, 'out', fill);
  return writer.link(undefined, length);
}

/** The loops that the terms need around them, outermost first. */
export function loopsAround(program: Program, terms: readonly Term[]): Loop[] {
  const loops = new Set(terms.flatMap((term) => program.facts(term).loops));
  for (const { count } of loops) for (const outer of program.facts(count).loops) loops.add(outer);
  return [...loops].sort((a, b) => a.index.id - b.index.id);
}

/** The values of `shown` in the first pass where `condition` holds, if there is one. */
export function findFirst(
  program: Program,
  condition: Term,
  shown: readonly Term[] = [],
  x: Float64Array = NOTHING,
): number[] | undefined {
  if (condition === program.zero) return undefined;
  const writer = new Writer(program);
  writer.inLoops(writer.root, loopsAround(program, [condition, ...shown]), (block) => {
    const stores = shown.map((term, k) => `out[${k}] = ${writer.value(term, block)};`);
    block.lines.push(`if (${writer.truth(writer.value(condition, block))}) { ${stores.join(' ')} return 1; }`);
  });
  const values = new Float64Array(shown.length);
  return writer.link()(x, values) ? [...values] : undefined;
}
