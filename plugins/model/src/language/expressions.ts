import { type Call, checkCall, type Expression, foldExpression, type Term, unknownNameHint } from '@ergode/expression';
import type { Checker } from './checker';
import { distributionNames, logDensityOf, startOf } from './densities';
import { type Index, indexed, listed } from './indexing';
import { matrixProduct } from './products';
import { arrayFunctions } from './reductions';
import { logAddExp, logMix } from './stable';
import type { Value } from './values';

/** The names in reach. A value is made when it is asked for, so data that are not used are never checked. */
export type Names = ReadonlyMap<string, () => Value>;

type Of<Kind> = Extract<Expression, { kind: Kind }>;

const DENSITY_SUFFIX = /_lp[dm]f$/;
const OTHER_FUNCTIONS = [...arrayFunctions.keys(), ...distributionNames.map((name) => `${name}_lpdf`)];

function checkName(checker: Checker, { name, at }: Of<'name'>, names: Names): Value {
  const value = names.get(name)?.();
  if (value) return value;
  if (name === 'pi' || name === 'π') return checker.values.scalar(checker.program.constant(Math.PI));
  // A parameter called beta or gamma is more often undeclared than a function is left without its brackets.
  const hint = name === 'gamma' ? undefined : unknownNameHint(name, names);
  throw checker.refusal({ at, cause: `Unknown name "${name}"`, hint });
}

function elementwise(
  checker: Checker,
  { at }: Expression,
  args: Value[],
  owner: string,
  combine: (elements: Term[]) => Term,
): Value {
  checker.expectPairs(at, args, owner);
  return checker.values.map(args, combine);
}

function checkBinary(checker: Checker, expression: Of<'binary'>, args: Value[]): Value {
  const { operator, at } = expression;
  const [left, right] = args;
  const ranks = args.map(({ shape }) => shape.length);
  if (operator === '*' && !ranks.includes(0) && ranks.includes(2)) return matrixProduct(checker, at, left, right);
  if (operator === '*' && left.rowOf && !right.rowOf && ranks[1] === 1) {
    checker.warn(
      `On line ${at.line} of the model, a row times a vector is taken element by element. ` +
        'Write dot_product(a, b) for their scalar product, or ".*" if this is meant.',
    );
  }
  const name = operator.replace('.', '');
  const combine = (pair: Term[]): Term => checker.program.apply(name, ...pair);
  return elementwise(checker, expression, args, `the operands of "${operator}"`, combine);
}

function checkFunction(checker: Checker, call: Call, args: Value[], names: Names, decisive: boolean): Value {
  const { program, values, source } = checker;
  const { name, at } = call;
  if (DENSITY_SUFFIX.test(name)) {
    return values.scalar(logDensityOf(checker, name.replace(DENSITY_SUFFIX, ''), call, args, decisive));
  }
  const owner = `the arguments of ${name}`;
  if (!call.conditional) {
    if (name === 'log_mix' && args.length === 3)
      return elementwise(checker, call, args, owner, (all) => logMix(program, all));
    if (name === 'log_sum_exp' && args.length === 2) {
      return elementwise(checker, call, args, owner, ([a, b]) => logAddExp(program, a, b));
    }
  }
  const whole = arrayFunctions.get(name);
  if (whole && !(['min', 'max'].includes(name) && args.length > 1)) {
    if (call.conditional) throw checker.refusal({ at, cause: `There is a "|" in the call of "${name}"` });
    if (args.length === whole.arity) return whole.apply(checker, at, args);
    const count = `${whole.arity} argument${whole.arity > 1 ? 's' : ''}`;
    throw checker.refusal({ at, cause: `The function "${name}" takes ${count}, but is given ${args.length}` });
  }
  if (distributionNames.includes(name) && name !== 'gamma' && !names.has(name)) {
    const hint = `Write y ~ ${name}(…), or ${name}_lpdf(y | …) for its log density.`;
    throw checker.refusal({ at, cause: `"${name}" is a distribution, not a function,`, hint });
  }
  const combine = (elements: Term[]): Term => checkCall(program.graph, source, call, elements, names, OTHER_FUNCTIONS);
  combine(args.map(({ sample }) => sample));
  if (name === 'polygamma' && values.varies(args[0])) {
    throw checker.refusal({ at, cause: 'The order of polygamma depends on a parameter' });
  }
  return elementwise(checker, call, args, owner, combine);
}

function checkIndex(checker: Checker, { target, indices, at }: Of<'index'>, [value, ...rest]: Value[]): Value {
  const given = indices.map((index): Index => {
    if (index.kind !== 'range') return { kind: 'value', value: rest.shift() as Value, at: startOf(index) };
    return { kind: 'range', from: index.from && rest.shift(), to: index.to && rest.shift() };
  });
  return indexed(checker, at, value, given, target.kind === 'name' ? target.name : undefined);
}

/** Resolves the names, calls and shapes of an expression. `added` says that it is added to the density as it stands. */
export function checkExpression(checker: Checker, root: Expression, names: Names, added = false): Value {
  const { program, values } = checker;
  return foldExpression<Value>(root, (expression, args) => {
    if (expression.kind !== 'index') checker.suspectData(expression.at, args);
    switch (expression.kind) {
      case 'number':
        return values.scalar(program.constant(expression.value));
      case 'name':
        return checkName(checker, expression, names);
      case 'unary':
        return values.map(args, (operand) => program.apply(expression.operator === '-' ? 'negate' : 'not', ...operand));
      case 'binary':
        return checkBinary(checker, expression, args);
      case 'call':
        return checkFunction(checker, expression, args, names, added && expression === root);
      case 'list':
        return listed(checker, expression.at, args);
      case 'index':
        return checkIndex(checker, expression, args);
    }
  });
}
