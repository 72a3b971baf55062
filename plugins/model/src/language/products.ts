import type { Position } from '@ergode/expression';
import { sumOver } from '../code/loops';
import { matrixKernel, suitsKernel } from '../code/matrix-kernel';
import type { Checker } from './checker';
import type { Value, Values } from './values';

/** A matrix of data times a vector that depends on the parameters, by a SIMD kernel if that suits. */
function kernelProduct(values: Values, matrix: Value, vector: Value): Value | undefined {
  const { program } = values;
  const [rows, columns] = matrix.shape.map(({ most }) => most);
  if (values.varies(matrix) || !values.isSteady(matrix) || !values.varies(vector)) return undefined;
  if (!suitsKernel(rows, columns) || vector.shape[0].term !== matrix.shape[1].term) return undefined;
  const kernel = matrixKernel(values.numbers(matrix), rows, columns);
  program.reserve(kernel.bytes);
  const array = program.array({ kind: 'array', capacity: rows, fills: [values.fill(vector)], kernel });
  return values.inArray(array, [matrix.shape[0]]);
}

/** The product of a matrix and a vector or matrix, whose shapes agree. */
export function product(values: Values, left: Value, right: Value): Value {
  const { program } = values;
  const fast = right.shape.length === 1 ? kernelProduct(values, left, right) : undefined;
  if (fast) return fast;
  const [a, b] = [left, right].map((each) => values.stored(each));
  return values.make(
    [...a.shape.slice(0, -1), ...b.shape.slice(1)],
    (indices) => {
      const loop = program.loop(b.shape[0].term);
      const [row, column] = [indices.slice(0, a.shape.length - 1), indices.slice(a.shape.length - 1)];
      return sumOver(program, loop, program.apply('*', a.at([...row, loop.index]), b.at([loop.index, ...column])));
    },
    [a, b],
  );
}

/** `*` with a matrix on one side and no scalar. A vector on the left is a row. */
export function matrixProduct(checker: Checker, at: Position, left: Value, right: Value): Value {
  checker.forbidShapes(
    at,
    checker.differ(left.shape[left.shape.length - 1], right.shape[0]),
    [left, right],
    (a, b) => `The sizes do not match: ${a} cannot be multiplied by ${b}`,
    'The left needs as many columns as the right has rows. ".*" multiplies element by element.',
  );
  return product(checker.values, left, right);
}

export function dotProduct(checker: Checker, a: Value, b: Value): Value {
  const { program, values } = checker;
  // In a loop over the rows of a matrix, all the products are taken at once.
  for (const [{ rowOf }, other] of [
    [a, b],
    [b, a],
  ]) {
    if (!rowOf || rowOf.row.kind === 'constant' || !values.isSteady(other)) continue;
    const all = kernelProduct(values, rowOf.matrix, other);
    if (all) return values.scalar(all.at([rowOf.row]));
  }
  return values.scalar(values.sum(values.map([a, b], (pair) => program.apply('*', ...pair))));
}
