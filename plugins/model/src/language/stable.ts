import { checkCall, foldExpression, parseExpression, type Term } from '@ergode/expression';
import type { Program } from '../code/program';

/** Beyond this, log(1 + eˣ) rounds to x. */
const LINEAR_FROM = 37;

/** A formula of our own, in terms that are given by name. It may also call the functions of this file. */
export function formula(program: Program, text: string, scope: Readonly<Record<string, Term>>): Term {
  const source = { text, option: 'model' };
  const constants: Readonly<Record<string, number>> = { pi: Math.PI, inf: Infinity };
  return foldExpression<Term>(parseExpression(source), (expression, args) => {
    switch (expression.kind) {
      case 'number':
        return program.constant(expression.value);
      case 'name':
        return scope[expression.name] ?? program.constant(constants[expression.name]);
      case 'unary':
        return program.apply(expression.operator === '-' ? 'negate' : 'not', ...args);
      case 'binary':
        return program.apply(expression.operator, ...args);
      case 'call':
        if (expression.name === 'softplus') return softplus(program, args[0]);
        if (expression.name === 'times') return times(program, args[0], args[1]);
        return checkCall(program.graph, source, expression, args, new Map());
      default:
        throw new RangeError(`"${text}" is not a scalar formula.`);
    }
  });
}

/** A product in which 0 × ∞ is 0, as 0 log 0 is in a density. */
function times(program: Program, a: Term, b: Term): Term {
  return program.apply(a.kind === 'constant' && Number.isFinite(a.value) ? '*' : 'masked', a, b);
}

/** log(1 + eˣ) and its slope from one exponential. The error is 1e-16 absolute, which suits a term of a sum. */
function softplus(program: Program, x: Term): Term {
  const limit = program.constant(LINEAR_FROM);
  const e = formula(program, 'exp(if(x > limit, limit, x))', { x, limit });
  const value = formula(program, 'if(x > limit, x - limit, 0) + log(1 + e)', { x, limit, e });
  return program.rule(value, [[x, formula(program, 'e / (1 + e)', { e })]]);
}

/** log(eᵃ + eᵇ) and its slopes from one exponential. */
export function logAddExp(program: Program, a: Term, b: Term): Term {
  // Two equal infinities have no difference.
  const e = formula(program, 'exp(-abs(if(a == b, 0, a - b)))', { a, b });
  const of = (text: string): Term => formula(program, text, { a, b, e });
  return program.rule(of('if(a > b, a, b) + log(1 + e)'), [
    [a, of('if(a > b, 1, e) * (1 / (1 + e))')],
    [b, of('if(a > b, e, 1) * (1 / (1 + e))')],
  ]);
}

/** −∞ where `invalid` holds, and 0 elsewhere. */
export function barrier(program: Program, invalid: Term): Term {
  return program.apply('if', invalid, program.constant(-Infinity), program.zero);
}

/** `x`, with a harmless number in its place where `invalid` holds. A barrier then gives −∞ and not NaN. */
export function harmless(program: Program, x: Term, invalid: Term, substitute: number): Term {
  return program.rule(program.apply('if', invalid, program.constant(substitute), x), [[x, program.one]]);
}

export function logMix(program: Program, [weight, a, b]: readonly Term[]): Term {
  const invalid = formula(program, 'p < 0 or p > 1', { p: weight });
  const p = harmless(program, weight, invalid, 0.5);
  const [first, second] = ['log(p) + a', 'log1p(-p) + b'].map((text) => formula(program, text, { p, a, b }));
  return program.apply('+', logAddExp(program, first, second), barrier(program, invalid));
}
