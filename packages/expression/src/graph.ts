import { operation } from './functions';

/** A checked formula. It holds numbers, slots and the names of our own operations, and no text of the user's. */
export type Term = { readonly id: number; readonly args: readonly Term[] } & (
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'variable'; readonly slot: number }
  | { readonly kind: 'apply'; readonly name: string }
);

/** Whole powers up to this become products, which are several times faster than `Math.pow`. */
const LARGEST_UNROLLED_POWER = 16;

export const isConstant = (term: Term, value: number): boolean => term.kind === 'constant' && term.value === value;

/** Makes terms. Equal terms are one object, constants are folded, and a term's id is above those of its arguments. */
export class Graph {
  private readonly known = new Map<string, Term>();

  constant(value: number): Term {
    return this.intern(Object.is(value, -0) ? '-0' : `${value}`, (id) => ({ id, args: [], kind: 'constant', value }));
  }

  variable(slot: number): Term {
    return this.intern(`$${slot}`, (id) => ({ id, args: [], kind: 'variable', slot }));
  }

  apply(name: string, ...args: Term[]): Term {
    const values = args.flatMap((arg) => (arg.kind === 'constant' ? [arg.value] : []));
    if (values.length === args.length) return this.constant(operation(name).evaluate(...values));
    if ((name === '+' || name === '*') && args[0].id > args[1].id) args.reverse();
    return (
      this.simplified(name, args) ??
      this.intern(`${name}(${args.map((arg) => arg.id)})`, (id) => ({ id, args, kind: 'apply', name }))
    );
  }

  sum(terms: readonly Term[]): Term {
    return terms.reduce((total, term) => this.apply('+', total, term), this.constant(0));
  }

  private simplified(name: string, [a, b, c]: Term[]): Term | undefined {
    switch (name) {
      case '+':
        return isConstant(a, 0) ? b : isConstant(b, 0) ? a : undefined;
      case '-':
        return isConstant(b, 0) ? a : undefined;
      case '*':
      case 'masked':
        if (isConstant(a, 0) || isConstant(b, 0)) return this.constant(0);
        return isConstant(a, 1) ? b : isConstant(b, 1) ? a : undefined;
      case '/':
        return isConstant(b, 1) ? a : undefined;
      case 'negate':
        return a.kind === 'apply' && a.name === 'negate' ? a.args[0] : undefined;
      case 'if':
        return a.kind === 'constant' ? (a.value !== 0 ? b : c) : undefined;
      case '^':
        return b.kind === 'constant' ? this.power(a, b.value) : undefined;
    }
  }

  private power(base: Term, exponent: number): Term | undefined {
    if (exponent === 0.5) return this.apply('sqrt', base);
    if (!Number.isInteger(exponent) || Math.abs(exponent) > LARGEST_UNROLLED_POWER) return undefined;
    const to = (lower: number): Term => this.apply('^', base, this.constant(lower));
    if (exponent < 0) return this.apply('/', this.constant(1), to(-exponent));
    if (exponent < 2) return exponent === 0 ? this.constant(1) : base;
    return exponent % 2 === 0 ? this.apply('square', to(exponent / 2)) : this.apply('*', base, to(exponent - 1));
  }

  private intern(key: string, make: (id: number) => Term): Term {
    let term = this.known.get(key);
    if (!term) this.known.set(key, (term = make(this.known.size)));
    return term;
  }
}

/** Every term that the roots need, arguments first. */
export function termsUnder(roots: readonly Term[]): Term[] {
  const found = new Set(roots);
  // A Set's iterator visits what is added on the way.
  for (const term of found) for (const arg of term.args) found.add(arg);
  return [...found].sort((a, b) => a.id - b.id);
}

/** Copies a term into `graph`, with `values[slot]` in place of each variable. */
export function substitute(graph: Graph, root: Term, values: readonly Term[]): Term {
  const copies: Term[] = [];
  for (const term of termsUnder([root])) {
    if (term.kind === 'apply') copies[term.id] = graph.apply(term.name, ...term.args.map(({ id }) => copies[id]));
    else copies[term.id] = term.kind === 'variable' ? values[term.slot] : graph.constant(term.value);
  }
  return copies[root.id];
}

/** Whether the term, or its slope, may jump as the variables change. */
export function isPiecewise(root: Term): boolean {
  return termsUnder([root]).some((term) => term.kind === 'apply' && operation(term.name).piecewise);
}
