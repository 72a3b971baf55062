import { memoryFile, refusalOf } from '@ergode/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTable } from './read';

const read = (text: string) => readTable(memoryFile('t.csv', text));
const contents = (text: string) =>
  Object.fromEntries(
    read(text).columns.map((column) => [
      column.name,
      column.type === 'faulty' ? `${column.error.location.line}: ${column.error.message}` : [...column.values],
    ]),
  );

test.each([
  'x,y,site\n1.5,1200,New York\n-2,NA,b\n0.25,3,\n',
  '\ufeff x , "y" ,site\r\n1.5 , 1.2e3, "New York"\r\n\r\n,,\r\n-2,,b\r\n0.25,3,NA',
  'x;y;site\n1,5;1.200;New York\n-2;NA;b\n0,25;3;\n',
  'sep=;\nx;y;site;;\n1.5;1200;New York;;\n-2;#N/A;b;;\n.25;3;;;\n',
  'x\ty\tsite\n1,5\t1 200\tNew York\n\u22122\t\tb\n0,25\t3\t\n',
  'x,y,site\n"1,5",1200,New York\n-2,nan,b\n"0,25",3,\n',
  'x,y,site\n1.5,"1,200",New York\n-2,nan,b\n0.25,3,\n',
  '"","x","y","site"\n"1",1.5,1200,"New York"\n"2",-2,NA,"b"\n"3",0.25,3,NA\n',
  '"x" "y" "site"\n"1" 1.5 1200 "New York"\n"2" -2 NA "b"\n"3" 0.25 3 NA\n',
  '"x","y","site"\n"1",1.5,1200,"New York"\n"2",-2,NA,"b"\n"3",0.25,3,NA\n',
  'Table 2,,\nYields,,\n,,\nx,y,site\n1.5,1200,New York\n-2,NA,b\n0.25,3,\n,,\nSource: a survey,,\n',
  'Yields, by site, 2024\nx,y,site\n1.5,1200,New York\n-2,NA,b\n0.25,3,\n',
  'Yields, by site\n\nx;y;site\n1,5;1200;New York\n-2;NA;b\n0,25;3;\n',
  ',,,\n,x,y,site\n,1.5,1200,New York\n,-2,NA,b\n,0.25,3,\n',
  'x,y,site\n(m),[kg],-\n1.5,1200,New York\n-2,NA,b\n0.25,3,\n',
  '# x,y,site\n1.5,1200,New York\n-2,NA,b\n0.25,3,\n',
])('%j reads as a clean file does', (text) => {
  expect(contents(text)).toEqual({ x: [1.5, -2, 0.25], y: [1200, NaN, 3], site: ['New York', 'b', null] });
});

test.each([
  'e\n1.5\n-2\n',
  'e\n1,5\n-2,0\n',
  'My trace\ne\n1.5\n-2\n',
  '"","e"\n"1",1.5\n"2",-2',
  '# e\n1.5\n-2',
  '"e"\n"1" 1.5\n"2" -2',
])('%j is one column', (text) => expect(contents(text)).toEqual({ e: [1.5, -2] }));

test('a spoilt first value is not taken for the header', () => {
  expect(contents('e\nabout -1.5\n2\n3')).toEqual({ e: expect.stringMatching(/^2: .*not a number/) });
});

test('rows and comments keep their lines', () => {
  const table = read('# thin = 1\na,b\n\n1,"two\nlines"\n# "half\n2,"a ""b"""\n');
  expect(table).toMatchObject({ rows: 2, lines: [4, 7] });
  expect(table.comments).toEqual([
    { line: 1, text: 'thin = 1' },
    { line: 6, text: '"half' },
  ]);
  expect(table.columns[1]).toMatchObject({ values: ['two\nlines', 'a "b"'] });
});

test('infinities, truth values, labels and indices', () => {
  expect(contents('a[1,2],b,c\nInf,TRUE,None\n-inf,FALSE,7\n1,NA,x\n2,true,y')).toEqual({
    'a[1,2]': [Infinity, -Infinity, 1, 2],
    b: [1, 0, NaN, 1],
    c: ['None', '7', 'x', 'y'],
  });
});

test.each([
  ['x,y\n1,1\n2O,2\n3,3', /^3: In the column "x": "2O" is not a number/],
  ['x,y\nl.5,1\n2,2\n3,3', /^2: .*"l.5" is not a number/],
  ['x,y\n(5.1),1\n(6),2\n7,3', /^2: .*is not a number/],
  ['x,y\n5%,1\n6%,2\n7%,3', /^2: .*"5%" is not a number/],
  ['x,y\n"1,234",1\n2,2\n3,3', /^2: .*could be 1.234 or 1234/],
  ['x;y\n1,5;1\n2.5;2\n3,5;3', /^3: .*lacks the decimal comma/],
  ['x,y,x\n1,1,1\n2,2,2\n3,3,3', /Two columns are named "x"/],
])('%j has a fault in one column only', (text, message) => {
  expect(contents(text)).toEqual({ x: expect.stringMatching(message), y: [1, 2, 3] });
});

test.each([
  ['', /no table/, undefined],
  ['x,y\n', /no rows/, 1],
  ['1,2.5\n3,4\n', /no header/, 1],
  ['x,y\n1,2\n3,4\n5', /1 cell, but the header names 2/, 4],
  ['x,y\n1,5,2,5\n3,5,4,5\n', /4 cells, but the header names 2/, 2],
  ['x,y\n1,"a\n2,b\n', /quote/, 2],
])('%j is refused', (text, message, line) => {
  const { message: said, location } = refusalOf(() => read(text));
  expect([said, location.line]).toEqual([expect.stringMatching(message), line]);
});

test('any numbers come back to the last bit, with any delimiter', () => {
  const row = fc.array(
    fc.double({ noNaN: true }).map((x) => x + 0),
    { minLength: 3, maxLength: 3 },
  );
  fc.assert(
    fc.property(fc.array(row, { minLength: 1 }), fc.constantFrom(',', ';', '\t', ' '), (rows, delimiter) => {
      const text = [['a', 'b', 'c'], ...rows].map((cells) => cells.join(delimiter)).join('\n');
      const saved = delimiter === ';' ? text.replaceAll('.', ',') : text;
      expect(Object.values(contents(saved))).toEqual([0, 1, 2].map((k) => rows.map((cells) => cells[k])));
    }),
  );
});
