import { InputError } from '@ergode/kernel';
import fc from 'fast-check';
import { test } from 'vitest';
import { build, expectDensity, range, sum } from './build';

/** Model text with its meaning in plain JavaScript. Every vector in one expression has the same length. */
interface Piece<T> {
  text: string;
  of(at: { a: number; v: number[]; s: number; w: number[]; i: number; j: number }): T;
}
const piece = <T>(text: string, of: Piece<T>['of']): Piece<T> => ({ text, of });
const y = [0.5, -1.2, 0.9];
const g = [3, 1, 3];

const { scalar, vector } = fc.letrec<{ scalar: Piece<number>; vector: Piece<number[]> }>((tie) => {
  const [S, V] = [tie('scalar'), tie('vector')];
  const depth = { maxDepth: 3, depthSize: 'xlarge', depthIdentifier: 'model' } as const;
  return {
    scalar: fc.oneof(
      depth,
      fc.constantFrom<Piece<number>>(
        piece('a', (e) => e.a),
        piece('s', (e) => e.s),
        piece('y[i]', (e) => y[e.i - 1]),
        piece('j', (e) => e.j),
        piece('v[j]', (e) => e.v[e.j - 1]),
      ),
      fc.tuple(S, S).map(([p, q]) => piece(`(${p.text} * ${q.text})`, (e) => p.of(e) * q.of(e))),
      fc.tuple(S, S).map(([p, q]) => piece(`(${p.text} - ${q.text})`, (e) => p.of(e) - q.of(e))),
      fc
        .tuple(S, S)
        .map(([p, q]) =>
          piece(`log_mix(0.3, ${p.text}, ${q.text})`, (e) =>
            Math.log(0.3 * Math.exp(p.of(e)) + 0.7 * Math.exp(q.of(e))),
          ),
        ),
      V.map((p) => piece(`mean(${p.text})`, (e) => sum(p.of(e)) / 3)),
      V.map((p) => piece(`${p.text}[i]`, (e) => p.of(e)[e.i - 1])),
      V.map((p) => piece(`sin(sum(${p.text}[j+1:i]))`, (e) => Math.sin(sum(p.of(e).slice(e.j, e.i))))),
      V.map((p) => piece(`log_sum_exp(${p.text}[1:j])`, (e) => Math.log(sum(p.of(e).slice(0, e.j).map(Math.exp))))),
      fc
        .tuple(V, S)
        .map(([p, q]) =>
          piece(`tanh(cauchy_lpdf(${p.text} | ${q.text}, 2) / 9)`, (e) =>
            Math.tanh(sum(p.of(e).map((z) => -Math.log(2 * Math.PI * (1 + ((z - q.of(e)) / 2) ** 2)))) / 9),
          ),
        ),
    ),
    vector: fc.oneof(
      depth,
      fc.constantFrom<Piece<number[]>>(
        piece('v', (e) => e.v),
        piece('w', (e) => e.w),
        piece('y', () => y),
      ),
      fc.tuple(V, V).map(([p, q]) => piece(`(${p.text} + ${q.text})`, (e) => p.of(e).map((z, k) => z + q.of(e)[k]))),
      fc
        .tuple(V, S)
        .map(([p, q]) => piece(`sin(${p.text} * ${q.text})`, (e) => p.of(e).map((z) => Math.sin(z * q.of(e))))),
      V.map((p) => piece(`log(1 + ${p.text}^2)`, (e) => p.of(e).map((z) => Math.log(1 + z * z)))),
      V.map((p) => piece(`${p.text}[g]`, (e) => g.map((k) => p.of(e)[k - 1]))),
      V.map((p) => piece(`cumulative_sum(${p.text})`, (e) => range(3).map((k) => sum(p.of(e).slice(0, k + 1))))),
      fc.tuple(S, S).map(([p, q]) => piece(`[${p.text}, 1, ${q.text}]`, (e) => [p.of(e), 1, q.of(e)])),
      fc
        .tuple(V, V)
        .map(([p, q]) =>
          piece(`tanh([${p.text}, y, v] * ${q.text})`, (e) =>
            [p.of(e), y, e.v].map((row) => Math.tanh(sum(row.map((z, k) => z * q.of(e)[k])))),
          ),
        ),
    ),
  };
});

const rename = (text: string, names: Record<string, string>) =>
  text.replace(/\b[a-z]\b/g, (name) => names[name] ?? name);

test('random models have the value of plain JavaScript, and its finite differences', () => {
  const limits = fc.constantFrom<[string, (i: number) => number]>(
    ['3', () => 3],
    ['i', (i) => i],
    ['i - 1', (i) => i - 1],
  );
  fc.assert(
    fc.property(scalar, vector, scalar, vector, limits, (outer, middle, inner, added, [limit, last]) => {
      const model = `
        s = ${rename(outer.text, { s: 'a', w: 'v', i: '2', j: '1' })}
        for (i in 1:3) {
          w = ${rename(middle.text, { w: 'v', j: 'i' })}
          for (j in 1:${limit}) { target += ${inner.text}; ${added.text} ~ normal(0, 1) }
        }`;
      const exact = ([a, ...v]: number[]) => {
        const s = outer.of({ a, v, s: a, w: v, i: 2, j: 1 });
        const passes = [1, 2, 3].flatMap((i) => {
          const w = middle.of({ a, v, s, w: v, i, j: i });
          return range(last(i)).map((k) => ({ a, v, s, w, i, j: k + 1 }));
        });
        return sum(passes.map((e) => inner.of(e) - sum(added.of(e).map((z) => z * z + Math.log(2 * Math.PI))) / 2));
      };
      expectDensity(
        build({ data: { y, g }, parameters: { a: {}, v: { size: 3 } }, model }),
        [0.7, 0.3, -0.4, 0.6],
        exact,
      );
    }),
    { numRuns: 150 },
  );
});

test('any expression gives a model or a refusal', () => {
  const { text } = fc.letrec<{ text: string }>((tie) => {
    const T = tie('text');
    const call = fc.constantFrom(
      'sum',
      'sd',
      'max',
      'cols',
      'log',
      'cumulative_sum',
      'dot_product',
      'log_sum_exp',
      'poisson_lpmf',
      'normal_lpdf',
      'multi_normal_lpdf',
      'constructor',
    );
    return {
      text: fc.oneof(
        { maxDepth: 2, depthSize: 'xlarge' },
        fc.constantFrom('a', 'v', 'X', 'none', 'n', '0', '1', '2', '-1', '0.5', '1e12'),
        fc.tuple(T, fc.constantFrom('+', '*', '/', '^'), T).map((parts) => `(${parts.join(' ')})`),
        fc.tuple(call, fc.array(T, { minLength: 1, maxLength: 3 })).map(([name, args]) => `${name}(${args})`),
        fc.tuple(T, T, fc.constantFrom(':', ',', ', :'), T).map(([p, q, between, r]) => `${p}[${q}${between}${r}]`),
        fc.tuple(T, T).map(([p, q]) => `${p}[${q}]`),
        fc.array(T, { minLength: 1, maxLength: 2 }).map((items) => `[${items}]`),
      ),
    };
  });
  fc.assert(
    fc.property(text, fc.constantFrom(0, 2), (expression, last) => {
      try {
        const data = {
          X: [
            [2, 1],
            [1, 2],
          ],
          none: [],
        };
        const built = build({
          data,
          parameters: { a: {}, v: { size: 2 } },
          model: `for (n in 1:${last}) { target += ${expression} }`,
        });
        built.target.explain!(Float64Array.of(1, 2, 3));
        return typeof built.gradient([1, 2, 3]).value === 'number';
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return true;
      }
    }),
    { numRuns: 1000 },
  );
});
