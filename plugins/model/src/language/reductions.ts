import type { Position, Term } from '@ergode/expression';
import { reduce } from '../code/loops';
import type { Checker } from './checker';
import { dotProduct } from './products';
import { formula } from './stable';
import type { Value, Values } from './values';

/** A function of whole vectors and matrices. */
interface ArrayFunction {
  readonly arity: number;
  apply(checker: Checker, at: Position, args: readonly Value[]): Value;
}

function sizeOf({ program }: Values, { shape }: Value): Term {
  return shape.reduce((size, { term }) => program.apply('*', size, term), program.one);
}

function mean(values: Values, x: Value): Term {
  return values.program.apply('/', values.sum(x), sizeOf(values, x));
}

function standardDeviation(values: Values, given: Value): Term {
  const { program } = values;
  const x = values.stored(given);
  const centre = mean(values, x);
  const squares = values.sum(values.map([x], ([a]) => formula(program, '(a - centre)^2', { a, centre })));
  return formula(program, 'sqrt(squares / (n - 1))', { squares, n: sizeOf(values, x) });
}

/** The largest element, without a derivative. */
function peak(values: Values, x: Value): Term {
  const { loops, indices } = values.loopsOver(x.shape);
  const top = loops.reduceRight((body, loop) => reduce(values.program, { kind: 'max', loop, body }), x.at(indices));
  return values.program.rule(top, []);
}

function logSumExp(values: Values, given: Value): Term {
  const { program } = values;
  const x = values.stored(given);
  const top = formula(program, 'if(abs(top) == inf, 0, top)', { top: peak(values, x) });
  const total = values.sum(values.stored(values.map([x], ([a]) => formula(program, 'exp(a - top)', { a, top }))));
  return formula(program, 'top + log(total)', { top, total });
}

/** Elements that tie share the derivative. */
function largest(values: Values, given: Value): Term {
  const { program } = values;
  const x = values.stored(given);
  const top = peak(values, x);
  if (!values.varies(x)) return top;
  const total = (text: string): Term => values.sum(values.map([x], ([a]) => formula(program, text, { a, top })));
  return program.rule(top, [[total('if(a == top, a, 0)'), program.apply('/', program.one, total('a == top'))]]);
}

function smallest(values: Values, x: Value): Term {
  const negate = (args: Term[]): Term => values.program.apply('negate', ...args);
  return negate([largest(values, values.map([x], negate))]);
}

const reduction = (of: (values: Values, x: Value) => Term): ArrayFunction => ({
  arity: 1,
  apply: ({ values }, _, [x]) => values.scalar(of(values, x)),
});

export const arrayFunctions: ReadonlyMap<string, ArrayFunction> = new Map(
  Object.entries<ArrayFunction>({
    sum: reduction((values, x) => values.sum(x)),
    mean: reduction(mean),
    sd: reduction(standardDeviation),
    log_sum_exp: reduction(logSumExp),
    max: reduction(largest),
    min: reduction(smallest),
    size: reduction(sizeOf),
    rows: reduction(({ program }, { shape }) => shape[0]?.term ?? program.one),
    cols: reduction(({ program }, { shape }) => shape[1]?.term ?? program.one),
    dot_product: {
      arity: 2,
      apply(checker, at, args) {
        for (const each of args) checker.expectRank(at, each, [1], 'An argument of dot_product must be a vector');
        checker.expectPairs(at, args, 'the arguments of dot_product');
        return dotProduct(checker, args[0], args[1]);
      },
    },
    cumulative_sum: {
      arity: 1,
      apply(checker, at, [x]) {
        checker.expectRank(at, x, [1], 'The argument of cumulative_sum must be a vector');
        return checker.values.copied(x, true);
      },
    },
  }),
);
