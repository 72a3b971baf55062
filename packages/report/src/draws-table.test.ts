import { expect, it } from 'vitest';
import { drawsTable } from './draws-table';

it('gives each element a row, rounded by its error and spread, and hands back the other results', () => {
  const { lines, others } = drawsTable({
    'mean.a': { value: [[-76.19990912, 2.5e-9]], error: [[0.000063, 1.2e-11]] },
    'sd.a': { value: [[0.0011123, 3e-10]] },
    'median.a': { value: [[-76.1999234, 2.4512e-9]] },
    'ess.a': { value: [[309.4, null]] },
    'rhat.a': { value: [[1.00123, null]] },
    'acceptance.nuts': { value: 0.9 },
  });
  expect(lines).toEqual([
    '              mean     mcse        sd        50%  bulk ESS  R-hat',
    'a[1,1]  -76.199909   6.3e-5   0.00111  -76.19992       309  1.001',
    'a[1,2]    2.500e-9  1.2e-11  3.00e-10   2.451e-9         -      -',
  ]);
  expect(others).toEqual([['acceptance.nuts', { value: 0.9 }]]);
});

it('needs only means', () => {
  expect(drawsTable({ 'mean.x': { value: 1.2345, error: 0.021 } }).lines).toEqual([
    '    mean   mcse',
    'x  1.234  0.021',
  ]);
});

it('cuts a long vector, but keeps the element that mixes worst', () => {
  const value = Array.from({ length: 300 }, (_, k) => (k === 99 ? 2 : 1));
  const { lines } = drawsTable({ 'mean.v': { value }, 'rhat.v': { value } });
  expect(lines.slice(8).map((line) => line.split('  ')[0])).toEqual([
    'v[8]',
    '... 91 more',
    'v[100]',
    '... 199 more',
    'v[300]',
    'The JSON result also has every element.',
  ]);
});
