import { refusalOf } from '@ergode/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '@ergode/kernel';
import { checkVariableNames, compileFormula, compileGradient, parseExpression, Parser, tokenize } from './index';

const settings = { variables: ['x', 'y', 'speed'], option: 'potential', constants: { k: 4 } };
const valueOf = (text: string | number) => compileFormula(text, settings)(Float64Array.of(3, -2, 0.5));

test.each<[string | number, number]>([
  [2.5, 2.5],
  ['1/2', 0.5],
  ['-x^2', -9],
  ['2^3^2', 512],
  ['2^-y*3', 12],
  ['x - y - 1', 4],
  ['12 / x / y', -2],
  ['x - -1', 4],
  ['+x * k', 12],
  ['1.*x ./ 2.', 1.5],
  ['.5e1 + 1E-1', 5.1],
  ['y^3 + y^-2 + y^20', -8 + 0.25 + 2 ** 20],
  ['x**2 − 2 × y', 13],
  ['ln(exp(1)) + pow(y, 2) + cos(π)', 4],
  ['x\u00a0+\r\n\ty # the rest', 1],
  ['1 + 1 == 2', 1],
  ['not x < 0 and y > 0', 0],
  ['x > 0 or y > 0 and y > 1', 1],
  ['x ≥ 3 && y != 0', 1],
  ['if(y > 0, sqrt(y), 7)', 7],
  ['min(x, y, speed) + max(x, y)', 1],
  ['mod(y, x) + mod(x, y) + round(-2.5)', -3],
  ['log1p_exp(800) + log1p_exp(-800) + inv_logit(-800)', 800],
  ['log_mix(0.5, 800, 800) + log_mix(0, 800, -800)', 0],
])('%s is %s', (text, value) => expect(valueOf(text)).toBeCloseTo(value, 12));

test.each([
  ['2x', /found "x" at column 2/, /2\*x/],
  ['x(y + 1)', /Unknown function "x" at column 1/, /x\*\(/],
  ['(x)(y)', /column 4/, /product/],
  ['xy', /Unknown name "xy"/, /x\*y/],
  ['1 + sped', /Unknown name "sped" at column 5/, /Did you mean "speed"/],
  ['x +\n  Y', /line 2, column 3/, /Did you mean "y"/],
  ['sqr(x)', /Unknown function/, /Did you mean "sqrt"/],
  ['sin x', /column 5/, /argument in brackets/],
  ['e^x', /Unknown name "e"/, /exp\(x\)/],
  ['x²', /character "²" at column 2/, /x\^2/],
  ['|x|', /column 1/, /abs/],
  ['x // 2', /column 3/, /floor/],
  ['1d-3', /column 2/, /1e-3/],
  ['0,5', /column 2/, /decimal point/],
  ['np.exp(x)', /character "."/, /bare name/],
  ['0 < x < 1', /chained at column 7/, /and/],
  ['x = 1', /column 3/, /==/],
  ['(x + 1', /Expected "\)", but the formula ends at column 7/, /\^/],
  ['atan2(x)', /takes 2 arguments, but is given 1/, /\^/],
  ['x[1]', /an index at column 2/, /round/],
  ['1e999', /too large/, /\^/],
  ['negate(x)', /Unknown function/, /functions are/],
])('%j is refused with a hint', (text, message, hint) => {
  const refusal = refusalOf(() => valueOf(text));
  expect(refusal.message).toMatch(message);
  expect(refusal.location).toMatchObject({ option: 'potential', hint: expect.stringMatching(hint) });
});

describe('text is never run', () => {
  const names = ['constructor', '__proto__', 'toString', 'eval', 'this', 'Math', 'out', 's', 't1', 'f0', 'exp'];

  test.each(names)('%s is unknown, or an ordinary variable', (name) => {
    expect(refusalOf(() => valueOf(name)).message).toMatch(/Unknown name/);
    if (name !== 'exp') expect(refusalOf(() => valueOf(`${name}(1)`)).message).toMatch(/Unknown function/);
    const formula = compileFormula(`exp(0 * ${name}) + ${name}^2`, { variables: [name], option: 'f' });
    expect(formula(Float64Array.of(3))).toBe(10);
  });

  test('any text gives a number or a refusal', () => {
    const piece = fc.oneof(
      fc.constantFrom(...'xy12.+-*/^()[],|:<=`"; \n', 'sin(', 'not ', '${'),
      fc.string({ unit: 'binary' }),
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
        try {
          return typeof valueOf(pieces.join('')) === 'number';
        } catch (error) {
          return error instanceof InputError;
        }
      }),
      { numRuns: 1000 },
    );
  });

  test.each([[['x', 'x']], [['2x']], [['a b']], [['or']], [['']]])('the variables %j are refused', (list) => {
    expect(refusalOf(() => checkVariableNames(list, 'variables')).location.option).toBe('variables');
  });
});

describe('size', () => {
  test('a sum of 20,000 terms has its value and slope', () => {
    const n = 20000;
    const slope = new Float64Array(3);
    const text = Array.from({ length: n }, (_, i) => `${i + 1} * x`).join(' + ');
    expect(compileGradient(text, settings)(Float64Array.of(2, 0, 0), slope)).toBe(n * (n + 1));
    expect([...slope]).toEqual([(n * (n + 1)) / 2, 0, 0]);
  });

  test.each(['(', '-', 'x^', 'abs(', '[', 'not '])('endless nesting of %j is refused', (opening) => {
    const refusal = refusalOf(() => valueOf(`${opening.repeat(5000)}x`));
    expect(refusal.message).toMatch(/nested more than 500 deep/);
    expect(refusal.location.hint!.length).toBeLessThan(200);
  });

  test('nesting of 490 works', () => expect(valueOf(`${'abs('.repeat(490)}y${')'.repeat(490)}`)).toBe(2));
});

describe('the wider grammar', () => {
  test('has indices, ranges, lists and conditional calls', () => {
    expect(parseExpression({ text: 'd(X[:, j][2:] | [1, 2] .* b)', option: 'model' })).toMatchObject({
      kind: 'call',
      conditional: true,
      args: [
        {
          kind: 'index',
          indices: [{ kind: 'range', from: { value: 2 }, to: undefined }],
          target: { indices: [{ kind: 'range', from: undefined, to: undefined }, { name: 'j' }] },
        },
        { operator: '.*', left: { kind: 'list' }, at: { line: 1, column: 24 } },
      ],
    });
  });

  test('ends a statement with its line, unless a bracket or an operator is open', () => {
    const source = { text: 'a = f(1,\n2\n) + // more\n3\n\nb ~ g(a)', option: 'model' };
    const texts = tokenize(source, { statements: true }).map(({ kind, text }) => text || kind);
    expect(texts.join(' ')).toBe('a = f ( 1 , 2 ) + 3 newline b ~ g ( a ) end');
    const parser = new Parser(source, { statements: true });
    parser.next();
    parser.expect('=');
    expect(parser.expression()).toMatchObject({ operator: '+', right: { value: 3, at: { line: 4 } } });
    expect(parser.next().kind).toBe('newline');
  });
});
