import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type EigenpairOptions, lowestEigenpairs, type SymmetricProblem } from './davidson';
import { dot } from './dense-vectors';
import { deriveRandom } from './random';
import { symmetricEigen } from './symmetric-eigen';

function dense(n: number, element: (i: number, j: number) => number) {
  const matrix = new Float64Array(n * n);
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) matrix[i * n + j] = matrix[j * n + i] = element(i, j);
  return {
    matrix,
    dimension: n,
    diagonal: Float64Array.from({ length: n }, (_, i) => matrix[i * n + i]),
    multiply: (x: Float64Array, out: Float64Array) => x.forEach((_, i) => (out[i] = dot(x, matrix.subarray(i * n)))),
  };
}

function expectRoots(problem: SymmetricProblem, options: EigenpairOptions, exact: ArrayLike<number>) {
  const found = lowestEigenpairs(problem, options);
  expect(found.converged).toBe(true);
  expect(found.values).toHaveLength(options.count);
  found.vectors.forEach((vector, k) => {
    expect(found.values[k]).toBeCloseTo(exact[k], 7);
    const image = new Float64Array(problem.dimension);
    problem.multiply(vector, image);
    const residual = image.map((each, i) => each - found.values[k] * vector[i]);
    expect(Math.sqrt(dot(residual, residual))).toBeCloseTo(found.residuals[k], 10);
    for (let j = 0; j <= k; j++) expect(dot(vector, found.vectors[j])).toBeCloseTo(+(j === k), 11);
  });
  return found;
}

const chain = (n: number) => dense(n, (i, j) => (i === j ? 2 : i === j + 1 ? -1 : 0));
const chainLevels = (n: number) => Array.from({ length: n }, (_, k) => 2 - 2 * Math.cos((Math.PI * (k + 1)) / (n + 1)));

test('the dense solver gives the levels and waves of a chain, ascending', () => {
  const { values, vectors } = symmetricEigen(chain(9).matrix, 9);
  chainLevels(9).forEach((level, k) => {
    expect(values[k]).toBeCloseTo(level, 13);
    const wave = values.map((_, i) => Math.sin((Math.PI * (k + 1) * (i + 1)) / 10) / Math.sqrt(5));
    expect(Math.abs(dot(wave, vectors[k]))).toBeCloseTo(1, 13);
  });
  expect(() => symmetricEigen(Float64Array.of(NaN), 1)).toThrow(/NaN/);
});

test('a constant diagonal converges, and the smallest basis is not much slower than no restarts', () => {
  const whole = expectRoots(chain(100), { count: 1, maxBasis: 100 }, chainLevels(100));
  const small = expectRoots(chain(100), { count: 1, maxBasis: 3 }, chainLevels(100));
  // Steepest descent, which a restart without the previous vector gives, needs thousands of iterations.
  expect(small.iterations).toBeLessThan(5 * whole.iterations);
});

test.each([1, 2, 7])('every root of a matrix of dimension %d', (n) => {
  expectRoots(chain(n), { count: n }, chainLevels(n));
});

test('a diagonal matrix with ties, from any start', () => {
  const problem = dense(60, (i, j) => (i === j ? (i * 7) % 20 : 0));
  expectRoots(problem, { count: 5 }, [0, 0, 0, 1, 1]);
  expectRoots(problem, { count: 1, start: [new Float64Array(60).fill(1)] }, [0]);
  expectRoots(
    dense(30, () => 0),
    { count: 3 },
    [0, 0, 0],
  );
});

test('roots are found in blocks that hold none of the lowest diagonals', () => {
  // Ten lone states from 0 up, then two equal blocks whose lowest level is 5 − 19 · 0.3.
  const block = (i: number) => (i < 10 ? i : i < 30 ? 10 : 11);
  const problem = dense(50, (i, j) => (i === j ? (i < 10 ? i / 10 : 5) : block(i) === block(j) ? -0.3 : 0));
  expectRoots(problem, { count: 1 }, [-0.7]);
  expectRoots(problem, { count: 3 }, [-0.7, -0.7, 0]);
});

test('start vectors may be few, repeated or zero, and are left unchanged', () => {
  const ones = new Float64Array(40).fill(1);
  expectRoots(chain(40), { count: 4, start: [ones, ones, new Float64Array(40)] }, chainLevels(40));
  expect(ones).toEqual(new Float64Array(40).fill(1));
});

test('a converged start needs one iteration, and a repeated call gives the same bits', () => {
  const first = lowestEigenpairs(chain(40), { count: 3 });
  expect(lowestEigenpairs(chain(40), { count: 3 })).toEqual(first);
  expect(lowestEigenpairs(chain(40), { count: 3, start: first.vectors }).iterations).toBe(1);
});

test('a search that is cut short says so, and an impossible one is refused', () => {
  expect(lowestEigenpairs(chain(80), { count: 2, maxIterations: 3 })).toMatchObject({
    converged: false,
    iterations: 3,
  });
  expect(lowestEigenpairs(chain(5), { count: 2, tolerance: 0 }).converged).toBe(false);
  expect(() => lowestEigenpairs(chain(3), { count: 4 })).toThrow(RangeError);
});

test('vectors longer than a chunk of the restart', () => {
  // An arrow matrix: its lowest root solves λ = Σ_i 1 / (λ − i).
  const diagonal = Float64Array.from({ length: 5001 }, (_, i) => i);
  const multiply = (x: Float64Array, out: Float64Array) => {
    for (let i = 1; i < x.length; i++) [out[0], out[i]] = [out[0] + x[i], i * x[i] + x[0]];
  };
  const secular = (root: number) => diagonal.subarray(1).reduce((sum, i) => sum + 1 / (root - i), 0);
  let root = -7;
  for (let i = 0; i < 30; i++) root = secular(root);
  expectRoots({ dimension: 5001, diagonal, multiply }, { count: 1, maxBasis: 3 }, [root]);
});

test('random matrices with blocks and degenerate copies agree with the dense solver', () => {
  const shape = fc.record({
    seed: fc.nat(),
    size: fc.integer({ min: 1, max: 30 }),
    copies: fc.integer({ min: 1, max: 3 }),
    blocks: fc.integer({ min: 1, max: 4 }),
    coupling: fc.constantFrom(0, 0.01, 0.3, 3),
    spread: fc.constantFrom(0, 1, 10),
    count: fc.integer({ min: 1, max: 8 }),
    maxBasis: fc.constantFrom(undefined, 1),
  });
  fc.assert(
    fc.property(shape, ({ seed, size, copies, blocks, coupling, spread, count, maxBasis }) => {
      const random = deriveRandom(seed, 'matrix');
      const { matrix } = dense(size, (i, j) =>
        i === j ? spread * random.uniform() - 128 : (i - j) % blocks ? 0 : coupling * (random.uniform() - 0.5),
      );
      const problem = dense(size * copies, (i, j) =>
        (i - j) % copies ? 0 : matrix[Math.floor(i / copies) * size + Math.floor(j / copies)],
      );
      const exact = symmetricEigen(problem.matrix, problem.dimension).values;
      expectRoots(problem, { count: Math.min(count, problem.dimension), maxBasis, tolerance: 1e-8 }, exact);
    }),
  );
});
