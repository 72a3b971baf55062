import { type Graph, type Term, termsUnder } from '@ergode/expression';

/** ψ = sign · exp(log). */
export interface LogForm {
  readonly log: Term;
  readonly sign: Term;
}

/** Takes the logarithm through products and exponentials, so that a narrow or many-body ψ does not underflow. */
export function logForm(graph: Graph, trial: Term): LogForm {
  const forms: LogForm[] = [];
  const formOf = (term: Term): LogForm => {
    const [a, b] = term.args.map(({ id }) => forms[id]);
    const name = term.kind === 'apply' ? term.name : undefined;
    if (name === 'exp') return { log: term.args[0], sign: graph.constant(1) };
    if (name === 'negate') return { log: a.log, sign: graph.apply('negate', a.sign) };
    if (name === 'square')
      return { log: graph.apply('*', graph.constant(2), a.log), sign: graph.apply('square', a.sign) };
    if (name === '*' || name === '/') {
      return { log: graph.apply(name === '*' ? '+' : '-', a.log, b.log), sign: graph.apply('*', a.sign, b.sign) };
    }
    return { log: graph.apply('log', graph.apply('abs', term)), sign: graph.apply('sign', term) };
  };
  for (const term of termsUnder([trial])) forms[term.id] = formOf(term);
  return forms[trial.id];
}
