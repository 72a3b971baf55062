import { checkScalar } from './check';
import { operation } from './functions';
import { Graph, isConstant, substitute, type Term, termsUnder } from './graph';
import { parseExpression } from './parser';

type Applied = Extract<Term, { kind: 'apply' }>;

/** Holds each operation's derivatives, as terms in its arguments. */
const rules = new Graph();
const firstRules = new Map<string, readonly Term[]>();
const secondRules = new Map<string, readonly Term[][]>();

function firstPartials(name: string): readonly Term[] {
  let partials = firstRules.get(name);
  if (!partials) {
    const formulas = operation(name).partials;
    const args = formulas.map((_, slot) => rules.variable(slot));
    const scope = new Map(args.map((arg, slot) => ['abc'[slot], arg])).set('f', rules.apply(name, ...args));
    const sources = formulas.map((text) => ({ text, option: name }));
    partials = sources.map((source) => checkScalar(rules, source, parseExpression(source), scope));
    firstRules.set(name, partials);
  }
  return partials;
}

function secondPartials(name: string): readonly Term[][] {
  const partials =
    secondRules.get(name) ?? firstPartials(name).map((first, _, all) => gradient(rules, first, all.length));
  secondRules.set(name, partials);
  return partials;
}

/** The derivative of a term with respect to its own i-th argument. */
export function partial(graph: Graph, { name, args }: Applied, i: number): Term {
  return substitute(graph, firstPartials(name)[i], args);
}

/** The derivatives with respect to the first `count` variables, in reverse mode: a few new terms for each old one. */
export function gradient(graph: Graph, root: Term, count: number): Term[] {
  const zero = graph.constant(0);
  const adjoints = new Map([[root, graph.constant(1)]]);
  const inBranch = new Set<Term>();
  for (const term of termsUnder([root]).reverse()) {
    const adjoint = adjoints.get(term);
    if (!adjoint || term.kind !== 'apply') continue;
    const masked = operation(term.name).selects || inBranch.has(term);
    term.args.forEach((arg, i) => {
      if (arg.kind === 'constant') return;
      const share = graph.apply(masked ? 'masked' : '*', adjoint, partial(graph, term, i));
      adjoints.set(arg, graph.apply('+', adjoints.get(arg) ?? zero, share));
      if (masked) inBranch.add(arg);
    });
  }
  return Array.from({ length: count }, (_, slot) => adjoints.get(graph.variable(slot)) ?? zero);
}

/** A term's nonzero first derivatives by slot, and its Laplacian. */
interface Jet {
  readonly slopes: ReadonlyMap<number, Term>;
  readonly laplacian: Term;
}

/** Δf(u) = Σᵢ fᵢ Δuᵢ + Σᵢⱼ fᵢⱼ ∇uᵢ·∇uⱼ. */
function chain(graph: Graph, term: Applied, jets: readonly Jet[]): Jet {
  const times = operation(term.name).selects ? 'masked' : '*';
  const slopes = new Map<number, Term>();
  const parts: Term[] = [];
  jets.forEach((jet, i) => {
    const first = jet.slopes.size > 0 ? partial(graph, term, i) : graph.constant(0);
    if (isConstant(first, 0)) return;
    for (const [slot, slope] of jet.slopes) {
      const share = isConstant(first, 1) ? slope : graph.apply(times, first, slope);
      const earlier = slopes.get(slot);
      slopes.set(slot, earlier ? graph.apply('+', earlier, share) : share);
    }
    parts.push(graph.apply(times, first, jet.laplacian));
    for (let j = 0; j <= i; j++) {
      const rule = secondPartials(term.name)[i][j];
      if (isConstant(rule, 0)) continue;
      const products = [...jets[j].slopes].flatMap(([slot, slope]) => {
        const other = jet.slopes.get(slot);
        return other ? [graph.apply('*', slope, other)] : [];
      });
      const second = graph.apply('*', graph.constant(i === j ? 1 : 2), substitute(graph, rule, term.args));
      parts.push(graph.apply(times, second, graph.sum(products)));
    }
  });
  return { slopes, laplacian: graph.sum(parts) };
}

/**
 * The sum of the second derivatives with respect to the first `count` variables, in one forward pass.
 * Each old term costs a few new ones for each variable that it depends on.
 */
export function laplacian(graph: Graph, root: Term, count: number): Term {
  const jets: Jet[] = [];
  for (const term of termsUnder([root])) {
    const seed = term.kind === 'variable' && term.slot < count ? [[term.slot, graph.constant(1)] as const] : [];
    const args = term.args.map(({ id }) => jets[id]);
    jets[term.id] =
      term.kind === 'apply' ? chain(graph, term, args) : { slopes: new Map(seed), laplacian: graph.constant(0) };
  }
  return jets[root.id].laplacian;
}
