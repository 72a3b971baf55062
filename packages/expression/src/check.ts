import { functionAliases, operation, scalarFunctions } from './functions';
import type { Graph, Term } from './graph';
import { nameHint, refusalAt, type Source } from './source';
import { type Expression, foldExpression } from './syntax';

/** The names that a formula may use, besides `pi`. */
export type Scope = ReadonlyMap<string, Term>;

type Of<Kind> = Extract<Expression, { kind: Kind }>;

/** What to try in place of a name that is not in `scope`. */
export function unknownNameHint(name: string, scope: ReadonlyMap<string, unknown>): string {
  if (scalarFunctions.has(name)) return `It is a function: write ${name}(…).`;
  if (name === 'e') return 'Write e^x as exp(x).';
  if (name.length > 1 && [...name].every((letter) => scope.has(letter))) {
    return `Write a product with "*", as in ${[...name].join('*')}.`;
  }
  return nameHint(name, [...new Set([...scope.keys(), 'pi'])], 'names');
}

function checkName(graph: Graph, source: Source, { name, at }: Of<'name'>, scope: Scope): Term {
  const term = scope.get(name) ?? (name === 'pi' || name === 'π' ? graph.constant(Math.PI) : undefined);
  if (!term) throw refusalAt(source, at, `Unknown name "${name}"`, unknownNameHint(name, scope));
  return term;
}

/** Applies a scalar function. `others` are the functions that a larger language adds, for the hint. */
export function checkCall(
  graph: Graph,
  source: Source,
  call: Of<'call'>,
  args: Term[],
  scope: ReadonlyMap<string, unknown>,
  others: readonly string[] = [],
): Term {
  const name = scalarFunctions.has(call.name) ? call.name : functionAliases.get(call.name);
  if (name === undefined) {
    const hint =
      scope.has(call.name) || call.name === 'pi'
        ? `Write a product with "*", as in ${call.name}*(…).`
        : nameHint(call.name, [...scalarFunctions.keys(), ...functionAliases.keys(), ...others], 'functions');
    throw refusalAt(source, call.at, `Unknown function "${call.name}"`, hint);
  }
  if (call.conditional) {
    throw refusalAt(source, call.at, `There is a "|" in the call of "${call.name}"`, 'Separate arguments with commas.');
  }
  const variadic = name === 'min' || name === 'max';
  if (variadic && args.length > 2) return args.reduce((a, b) => graph.apply(name, a, b));
  const wanted = operation(name).partials.length;
  if (args.length !== wanted) {
    const count = `${wanted}${variadic ? ' or more' : ''} argument${wanted > 1 ? 's' : ''}`;
    throw refusalAt(source, call.at, `The function "${call.name}" takes ${count}, but is given ${args.length}`);
  }
  return graph.apply(name, ...args);
}

/** Resolves the names and calls of an expression whose values are all single numbers. */
export function checkScalar(graph: Graph, source: Source, root: Expression, scope: Scope): Term {
  return foldExpression<Term>(root, (expression, args) => {
    switch (expression.kind) {
      case 'number':
        return graph.constant(expression.value);
      case 'name':
        return checkName(graph, source, expression, scope);
      case 'unary':
        return graph.apply(expression.operator === '-' ? 'negate' : 'not', ...args);
      case 'binary':
        return graph.apply(expression.operator.replace('.', ''), ...args);
      case 'call':
        return checkCall(graph, source, expression, args, scope);
      default: {
        const cause = `This formula works on single numbers, but has ${expression.kind === 'list' ? 'a list' : 'an index'}`;
        throw refusalAt(source, expression.at, cause, 'Group with round brackets.');
      }
    }
  });
}
