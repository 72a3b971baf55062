import type { Position, Term } from '@ergode/expression';
import { choleskyFactor, solveLower } from '@ergode/numerics';
import { sumOverAll } from '../code/loops';
import type { Checker } from './checker';
import { product } from './products';
import type { Value } from './values';

const SUBJECT = 'The covariance of multi_normal';

/** The lower triangle L of the covariance L Lᵀ. */
function factorOf(checker: Checker, at: Position, matrix: Float64Array, n: number): Float64Array {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const [entry, mirror] = [matrix[i * n + j], matrix[j * n + i]];
      if (Math.abs(entry - mirror) <= 1e-8 * Math.sqrt(Math.abs(matrix[i * n + i] * matrix[j * n + j]))) continue;
      const entries = `row ${i + 1}, column ${j + 1} is ${entry}, and its mirror image is ${mirror}`;
      throw checker.refusal({ at, cause: `${SUBJECT} is not symmetric: ${entries},` });
    }
  }
  const factor = choleskyFactor(matrix, n);
  if (!factor) throw checker.refusal({ at, cause: `${SUBJECT} is not positive definite` });
  return factor;
}

/** −|L⁻¹(y − μ)|² / 2 − log det L − n log(2π) / 2. Each row of a matrix is one outcome or mean. */
export function multiNormal(
  checker: Checker,
  places: readonly Position[],
  [y, mean, covariance]: readonly Value[],
): Term {
  const { program, values } = checker;
  const at = places[2];
  checker.expectRank(places[0], y, [1, 2], 'The outcome of multi_normal must be a vector or a matrix');
  checker.expectRank(at, covariance, [2], `${SUBJECT} must be a matrix`);
  if (checker.skipped) return program.zero;
  if (values.varies(covariance) || !values.isSteady(covariance)) {
    throw checker.refusal({
      at,
      cause: `${SUBJECT} depends on a parameter or a loop variable, but must be fixed data,`,
    });
  }
  const [side, columns] = covariance.shape;
  checker.forbidShapes(
    at,
    checker.differ(side, columns),
    [covariance],
    (shape) => `${SUBJECT} must be square, but is ${shape}`,
  );
  [y, mean].forEach((each, k) => {
    const cause = (a: string, b: string): string =>
      `The sizes do not match: the ${['outcome', 'mean'][k]} of multi_normal is ${a}, and the covariance is ${b}`;
    checker.forbidShapes(places[k], checker.differ(each.shape.at(-1) ?? side, side), [each, covariance], cause);
  });
  const matrices = [y, mean].filter(({ shape }) => shape.length === 2);
  checker.expectPairs(places[1], matrices, 'the outcome and mean of multi_normal');

  const n = side.most;
  const factor = factorOf(checker, at, values.numbers(covariance), n);
  const inverse = new Float64Array(n * n);
  let constant = -0.5 * n * Math.log(2 * Math.PI);
  for (let j = 0; j < n; j++) {
    const column = new Float64Array(n).fill(1, j, j + 1);
    solveLower(factor, column);
    column.forEach((value, i) => (inverse[i * n + j] = value));
    constant -= Math.log(factor[j * n + j]);
  }
  const { loops, indices: row } = values.loopsOver(matrices[0]?.shape.slice(0, 1) ?? []);
  const element = (value: Value, i: Term): Term => value.at(value.shape.length === 2 ? [...row, i] : [i]);
  const residual = values.make([side], ([i]) => program.apply('-', element(y, i), element(mean, i)), [y, mean]);
  const white = product(values, values.fromData({ shape: [n, n], values: inverse }), residual);
  const squares = values.sum(values.map([white], ([z]) => program.apply('square', z)));
  const density = program.apply('+', program.apply('*', program.constant(-0.5), squares), program.constant(constant));
  return sumOverAll(program, loops, density);
}
