import { type Call, type Expression, nameHint, type Position, type Term } from '@ergode/expression';
import type { Checker, Fault } from './checker';
import { ANY, type Argument, distributions, POSITIVE, REAL } from './distributions';
import { multiNormal } from './multi-normal';
import { barrier, formula, harmless } from './stable';
import type { Value } from './values';

export const distributionNames: readonly string[] = [...distributions.keys(), 'multi_normal'];

/** Where an expression starts, which is left of its operator. */
export function startOf(expression: Expression): Position {
  let first = expression;
  while (first.kind === 'binary' || first.kind === 'index') first = first.kind === 'binary' ? first.left : first.target;
  return first.at;
}

/** One use of a distribution. It is `decisive` if −∞ from it makes the whole density −∞. */
interface Use {
  readonly checker: Checker;
  readonly name: string;
  readonly decisive: boolean;
}

/** Refuses, suspects or watches a fault. Gives whether the generated code has to look out for it. */
function guard({ checker, decisive }: Use, fault: Fault): boolean {
  const search = checker.search(fault);
  if (checker.program.facts(fault.when).varies) {
    checker.watched.push(search);
    return true;
  }
  const finding = search();
  if (!finding) return false;
  if (decisive) throw checker.refusal(finding);
  checker.suspects.push({ search, nan: false });
  return true;
}

function checkArgument(use: Use, at: Position, value: Value, { role, domain }: Argument): boolean {
  const { checker, name } = use;
  const { program, values } = checker;
  const subject = `The ${role} of ${name}`;
  const varies = values.varies(value);
  if (varies && domain.whole) {
    throw checker.refusal({ at, cause: `${subject} is a whole number, so it cannot depend on a parameter,` });
  }
  const fault = (test: string, words: (found: string) => string): Fault =>
    checker.elementFault(
      at,
      [value],
      ([x]) => formula(program, test, { x }),
      ([x], place) => words(x + place),
    );
  if (domain.edge && !varies) {
    const search = checker.search(
      fault(domain.edge, (found) => `${subject} is ${found}, where the density is not finite`),
    );
    checker.suspects.push({ search, nan: false });
  }
  if (varies && domain === POSITIVE && role !== 'outcome' && !checker.skipped) {
    checker.notePositive(value.at(values.loopsOver(value.shape).indices), `the ${role} of ${name}`);
  }
  const guarded = guard(
    use,
    fault(`${domain.invalid} or x != x`, (found) => `${subject} must be ${domain.words}, but is ${found}`),
  );
  // An infinite location or outcome gives −∞ unaided.
  return guarded && domain !== REAL && domain !== ANY;
}

/** The summed log density. `call` has the outcome as its first argument. */
export function logDensityOf(checker: Checker, name: string, call: Call, operands: Value[], decisive: boolean): Term {
  const { program, values } = checker;
  const distribution = distributions.get(name);
  if (!distributionNames.includes(name)) {
    const bare = name.replace(/_lp[dm]f$/, '');
    throw checker.refusal({
      at: call.at,
      cause: `Unknown distribution "${name}"`,
      hint: nameHint(bare, distributionNames, 'distributions'),
    });
  }
  const roles = distribution?.args.slice(1).map(({ role }) => role) ?? ['mean', 'covariance'];
  if (operands.length !== roles.length + 1) {
    const takes = `${roles.length} argument${roles.length > 1 ? 's' : ''} (${roles.join(', ')})`;
    throw checker.refusal({
      at: call.at,
      cause: `${name} takes ${takes} besides its outcome, but is given ${operands.length - 1}`,
    });
  }
  const use = { checker, name, decisive };
  const places = call.args.map(startOf);
  if (!distribution) {
    ['outcome', 'mean'].forEach((role, k) =>
      checkArgument(use, places[k], operands[k], { symbol: '', role, domain: REAL }),
    );
    return multiNormal(checker, places, operands);
  }

  const { args, logDensity, relations = [] } = distribution;
  checker.expectPairs(call.at, operands, `the outcome and arguments of ${name}`);
  const guarded = args.map((each, k) => checkArgument(use, places[k], operands[k], each));
  const related = relations.filter(({ symbols, invalid, fault }) => {
    const [i, j] = symbols.map((symbol) => args.findIndex((each) => each.symbol === symbol));
    const test = ([a, b]: Term[]): Term => formula(program, invalid, { [symbols[0]]: a, [symbols[1]]: b });
    const cause = ([a, b]: string[], place: string): string =>
      `The ${args[i].role} of ${name}, ${a}, ${fault} its ${args[j].role}, ${b}${place && `,${place}`}`;
    return guard(use, checker.elementFault(places[i], [operands[i], operands[j]], test, cause));
  });

  const density = (elements: Term[]): Term => {
    const barriers: Term[] = [];
    const scope: Record<string, Term> = {};
    args.forEach(({ symbol, domain }, k) => {
      const invalid = guarded[k] ? formula(program, domain.invalid, { x: elements[k] }) : undefined;
      scope[symbol] = invalid ? harmless(program, elements[k], invalid, domain.inside) : elements[k];
      if (invalid) barriers.push(barrier(program, invalid));
    });
    for (const { invalid } of related) barriers.push(barrier(program, formula(program, invalid, scope)));
    return program.graph.sum([formula(program, logDensity, scope), ...barriers]);
  };
  return values.sum(values.map(operands, density));
}
