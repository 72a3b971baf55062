import type { Term } from '@ergode/expression';
import { compileValue } from './compile';
import { linearParts, type Part, sumOfParts } from './linear';
import type { ArrayNode, Loop, Program, Reduction } from './program';
import { NOTHING, Writer } from './writer';

/** A constant, if the data alone decide it. */
export function reduce(program: Program, node: Reduction): Term {
  const term = program.reduction(node);
  return program.isFixed(term) ? program.constant(compileValue(program, [term])(NOTHING, NOTHING)) : term;
}

/** An array, which is filled at once if the data alone decide it. */
export function arrayOf(program: Program, node: ArrayNode): Term {
  const term = program.array(node);
  if (!program.isFixed(term)) return term;
  const values = program.buffer('values', term, node.capacity);
  if (!node.running && node.fills.every(({ loops, body }) => loops.length === 0 && body.kind === 'constant')) {
    for (const { position, body } of node.fills) {
      if (position.kind === 'constant' && body.kind === 'constant') values[position.value] = body.value;
    }
  } else {
    const writer = new Writer(program);
    writer.value(term, writer.root);
    writer.link()(NOTHING, NOTHING);
  }
  return program.data(values);
}

/** The sum over a loop. Parts that are the same in each pass, or that are sums of data, are taken out of it. */
export function sumOver(program: Program, loop: Loop, body: Term): Term {
  if (loop.count === program.zero) return program.zero;
  const changes = (term: Term): boolean => program.facts(term).loops.includes(loop);
  const isData = (term: Term): boolean => !program.facts(term).varies;
  const sum = (term: Term): Term => reduce(program, { kind: 'sum', loop, body: term });
  const fixedCount = loop.count.kind === 'constant';
  const times = (total: Term, each: Term): Term => program.apply(fixedCount ? '*' : 'masked', total, each);
  if (!changes(body)) return times(loop.count, body);
  if (isData(body)) return sum(body);

  const outside: Term[] = [];
  const inside: Part[] = [];
  for (const { factor, term } of linearParts(program, body, loop)) {
    const changing = term.args.filter(changes);
    if (!changes(term)) outside.push(times(loop.count, program.apply('*', factor, term)));
    else if (isData(term)) outside.push(times(sum(term), factor));
    else if (term.kind === 'apply' && term.name === 'masked' && changing.length === 1 && isData(changing[0])) {
      const args = term.args.map((arg) => (changes(arg) ? sum(arg) : arg));
      outside.push(program.apply('*', factor, program.apply('masked', ...args)));
    } else inside.push({ factor, term });
  }
  if (outside.length === 0) return sum(body);
  return program.graph.sum(inside.length > 0 ? [...outside, sum(sumOfParts(program, inside))] : outside);
}

/** `loops` are nested, outermost first. */
export function sumOverAll(program: Program, loops: readonly Loop[], body: Term): Term {
  return loops.reduceRight((inner, loop) => sumOver(program, loop, inner), body);
}
