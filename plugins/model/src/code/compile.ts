import type { Term } from '@ergode/expression';
import type { Fill, Loop, Program } from './program';
import { ReversePass } from './reverse';
import { type Compiled, NOTHING, Writer } from './writer';

export function compileValue(program: Program, term: Term): Compiled {
  const writer = new Writer(program, program.facts(term).varies);
  return writer.link(writer.value(term, writer.root));
}

/** The function gives the value, and writes the gradient to `out`. */
export function compileGradient(program: Program, term: Term, dimension: number): Compiled {
  const writer = new Writer(program, true);
  writer.root.lines.push(`for (let i = 0; i < ${dimension}; i++) out[i] = 0;`);
  new ReversePass(writer).run(term);
  return writer.link(writer.value(term, writer.root));
}

/** The function writes the fills to `out`. */
export function compileFills(program: Program, fills: readonly Fill[]): Compiled {
  const writer = new Writer(program);
  for (const fill of fills) writer.fill(writer.root, 'out', fill);
  return writer.link();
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
