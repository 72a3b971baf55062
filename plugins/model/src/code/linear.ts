import type { Term } from '@ergode/expression';
import { Agenda } from './agenda';
import type { Loop, Program } from './program';

export interface Part {
  /** The same in every pass of the loop. */
  readonly factor: Term;
  readonly term: Term;
}

/** Writes `body` as Σ factor × term. Parts that come from inside rules are good for values only. */
export function linearParts(program: Program, body: Term, loop: Loop, throughRules = false): Part[] {
  const changes = (term: Term): boolean => program.facts(term).loops.includes(loop);
  const agenda = new Agenda<Term>();
  const add = (term: Term, factor: Term): void =>
    agenda.set(term, program.apply('+', agenda.get(term) ?? program.zero, factor));
  const parts: Part[] = [];
  add(body, program.one);
  for (const [term, factor] of agenda.drain()) {
    const node = program.node(term);
    const name = term.kind === 'apply' && changes(term) ? term.name : '';
    const [a, b] = term.args;
    if (name === '+' || name === '-') {
      add(a, factor);
      add(b, name === '+' ? factor : program.apply('negate', factor));
    } else if (name === 'negate') add(a, program.apply('negate', factor));
    else if ((name === '*' || name === '/') && !changes(b)) add(a, program.apply(name, factor, b));
    else if (name === '*' && !changes(a)) add(b, program.apply('*', factor, a));
    else if (throughRules && node?.kind === 'rule' && changes(term)) add(node.value, factor);
    else parts.push({ factor, term });
  }
  return parts;
}

export function sumOfParts(program: Program, parts: readonly Part[]): Term {
  return program.graph.sum(parts.map(({ factor, term }) => program.apply('*', factor, term)));
}
