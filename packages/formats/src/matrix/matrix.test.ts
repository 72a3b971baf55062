import { memoryFile, refusalOf } from '@ergode/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { matrixRows, readMatrix, readVector } from '..';

function dense(text: string, path = 'a.txt') {
  const { rows, columns, rowIndex, columnIndex, values } = readMatrix(memoryFile(path, text));
  const table = Array.from({ length: rows }, () => Array(columns).fill(0));
  values.forEach((value, k) => (table[rowIndex[k]][columnIndex[k]] = value));
  return JSON.stringify(table);
}

function expectRefusal(text: string, cause: RegExp, line?: number) {
  const { message, location } = refusalOf(() => dense(text));
  expect(message).toMatch(cause);
  expect([location.file, location.line]).toEqual(['a.txt', line]);
}

const market = (kind: string, body: string) => `%%MatrixMarket matrix ${kind}\n${body.replaceAll(';', '\n')}`;

describe('Matrix Market', () => {
  test.each([
    ['coordinate real general', '% note;;2 3 4;1 3 1.5;2 1 -2D0;1 3 1;2 2 0', '[[0,0,2.5],[-2,0,0]]'],
    ['Coordinate Integer Symmetric', '2 2 2;1 1 3;2 1 4', '[[3,4],[4,0]]'],
    ['coordinate real symmetric', '2 2 1;1 2 4', '[[0,4],[4,0]]'],
    ['coordinate real skew-symmetric', '2 2 1;2 1 4', '[[0,-4],[4,0]]'],
    ['coordinate pattern symmetric', '2 2 2;2 1;2 2', '[[0,1],[1,1]]'],
    ['coordinate real general', '1 1 0', '[[0]]'],
    ['array real general', '2 3;1;2;3;4;5;6', '[[1,3,5],[2,4,6]]'],
    ['array real symmetric', '3 3;1;2;3;4;5;6', '[[1,2,3],[2,4,5],[3,5,6]]'],
    ['array integer skew-symmetric', '3 3;1;2;3', '[[0,-1,-2],[1,0,-3],[2,3,0]]'],
  ])('reads %s: %s', (kind, body, expected) => {
    expect(dense(market(kind, body))).toBe(expected);
  });

  test.each([
    ['coordinate complex general', '1 1 1;1 1 1 0', /complex/, 1],
    ['coordinate real', '1 1 0', /general/, 1],
    ['coordinate real general', '2 2', /rows, columns and entries/, 2],
    ['coordinate real general', '0 2 0', /each side/, 2],
    ['coordinate real symmetric', '2 3 0', /not square/, 2],
    ['coordinate real general', '2 2 1;0 1 1', /outside/, 3],
    ['coordinate real general', '2 2 1;1 3 1', /outside/, 3],
    ['coordinate real general', '2 2 1;1 1', /a value/, 3],
    ['coordinate real general', '2 2 1;1 1 nan', /not finite/, 3],
    ['coordinate real general', '2 2 99999999999;1 1 1', /has 1 of 99999999999/, 3],
    ['coordinate real general', '2 2 1;1 1 1;2 2 1', /more/, 4],
    ['coordinate real symmetric', '2 2 2;2 1 1;1 2 1', /both sides/, 4],
    ['coordinate real skew-symmetric', '2 2 1;1 1 1', /diagonal/, 3],
    ['array real general', '2 2;1;2;3', /3 of 4/, 5],
  ])('refuses %s: %s', (kind, body, cause, line) => {
    expectRefusal(market(kind, body), cause, line);
  });

  test('refuses a .mtx file without its banner', () => {
    expect(refusalOf(() => dense('2 2 2\n1 1 1\n2 2 1', 'a.mtx')).message).toMatch(/banner/);
  });

  test('sums duplicates and sorts by column, whatever the dimension', () => {
    const index = fc.constantFrom(1, 2, 2048, 2049, 5_000_000, 4_000_000_000);
    fc.assert(
      fc.property(fc.array(fc.tuple(index, index, fc.integer({ min: -2, max: 2 })), { maxLength: 60 }), (entries) => {
        const body = [[4e9, 4e9, entries.length], ...entries].map((line) => line.join(' ')).join(';');
        const { rowIndex, columnIndex, values } = readMatrix(memoryFile('a', market('coordinate real general', body)));
        const sums = new Map<string, number[]>();
        for (const [i, j, x] of entries) sums.set(`${i} ${j}`, [i, j, x + (sums.get(`${i} ${j}`)?.[2] ?? 0)]);
        const expected = [...sums.values()].filter(([, , x]) => x !== 0).sort((a, b) => a[1] - b[1] || a[0] - b[0]);
        expect([...values].map((x, k) => [rowIndex[k] + 1, columnIndex[k] + 1, x])).toEqual(expected);
      }),
    );
  });
});

describe('CSV', () => {
  test.each([
    '1.5,-2\n0,1200',
    ' 1.5 , -2 \r\n\r\n,\r\n0, 1.2e3\r\n',
    '1,5;-2\n0;1200',
    '1,5;-2;\n0;1.200,0;',
    '1,5\t-2\n0\t1 200',
    '1,5 -2\n0 1200',
    '  1.5   -2\n  0.0 1200\n',
    '"1,5","-2"\n"0","1200"',
    '1.5,\u22122\n0,"1,200.00"',
    '1.5,-2,checked\n0,1200,estimated',
    'sep=;\n1.5;-2\n0;1200',
    '# saved by NumPy\n1.5 -2\n0 1200',
    'Rates; measured, 2024\n\nleft,right\n1.5,-2\n0,1200',
    'Rates of table 2\n1.5 -2\n0 1200',
    ',0,1\n0,1.5,-2\n1,0,1200',
    '"","V1","V2"\n"1",1.5,-2\n"2",0,1200',
    'from,up,down\nup,1.5,-2\ndown,0,1200',
    ',,\n,a,b\n,1.5,-2\n,0,1200',
  ])('reads %j', (text) => {
    expect(dense(text)).toBe('[[1.5,-2],[0,1200]]');
  });

  test.each([
    ['a,b\n', /no numbers/, undefined],
    ['1,2\n\n3', /length 1.*line 1.*length 2/, 3],
    ['1,2,3\n4,,6', /Entry 2.*empty/, 2],
    ['1,x\n3,4', /"x" is not a number/, 1],
    ['a,b\nabout 1,2\n3,4', /"about 1" is not a number/, 2],
    ['about 1.5\n3', /not a number/, 1],
    ['NaN\n3', /not finite/, 1],
    ['1.2.3\n3', /not a number/, 1],
    ['#DIV/0!\n3', /not a number/, 1],
    ['1,5;2\n3.5;4', /decimal comma/, 2],
    ['"1,200",2\n3,4', /1.2 or 1200/, 1],
    ['1,2\n3,"4', /malformed/, 2],
  ])('refuses %j', expectRefusal);
});

describe('readVector', () => {
  const vector = (text: string) => [...readVector(memoryFile('b', text))];

  test.each([
    '0.5\n0\n-2.25',
    'b\n0,5\n0\n-2,25',
    '0.5,0,-2.25',
    '0,5;0;-2,25',
    market('array real general', '3 1;0.5;0;-2.25'),
    market('coordinate real general', '1 3 2;1 3 -2.25;1 1 0.5'),
  ])('reads %j', (text) => {
    expect(vector(text)).toEqual([0.5, 0, -2.25]);
  });

  test.each(['1.5,2\n3,4', '1,7\n2,9', 'x,y\n5,7\n2,9'])('refuses the matrix %j', (text) => {
    expect(refusalOf(() => vector(text)).message).toMatch(/2 × 2/);
  });
});

test('matrixRows points at a ragged row', () => {
  expect(matrixRows.safeParse([[1, 2], [3]]).error?.issues).toMatchObject([{ path: [1] }]);
});
