import { InputError } from '@ergode/kernel';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatDuration, formatMeasurement, renderRefusal, renderSummary } from './index';

it.each([
  [-128.70947551, 0.0000234, '-128.709476 ± 0.000023'],
  [1.23456, 0.0996, '1.23 ± 0.10'],
  [123456, 2345, '123500 ± 2300'],
  [-0.0001, 0.5, '0.00 ± 0.50'],
  [1.2347e-9, 2.5e-11, '(1.235 ± 0.025)e-9'],
  [6.0221e23, 1.2e20, '(6.0221 ± 0.0012)e23'],
  [2.5, 0, '2.5 ± 0'],
  [1, 1e-30, '1 ± 1.0e-30'],
])('%d ± %d is %s', (value, error, text) => expect(formatMeasurement(value, error)).toBe(text));

it('rounding moves neither number by more than a twentieth of the error', () => {
  const mantissa = fc.double({ min: 1, max: 10, noNaN: true });
  const power = fc.integer({ min: -40, max: 40 });
  fc.assert(
    fc.property(mantissa, mantissa, power, fc.integer({ min: -12, max: 3 }), (a, b, scale, ratio) => {
      const [value, error] = [-a * 10 ** scale, b * 10 ** (scale + ratio)];
      const [, shown, shownError, exponent = ''] = /^\(?(\S+) ± ([\d.]+)\)?(e-?\d+)?$/.exec(
        formatMeasurement(value, error),
      )!;
      expect(Math.abs(Number(shown + exponent) - value)).toBeLessThan(0.051 * error);
      expect(Math.abs(Number(shownError + exponent) - error)).toBeLessThan(0.051 * error);
    }),
  );
});

it('writes durations', () => {
  expect([0.123, 9.96, 59.7, 3725].map(formatDuration)).toEqual(['0.12 s', '10 s', '1 min 0 s', '1 h 2 min']);
});

it('writes a refusal with what it knows', () => {
  const location = { file: 'e.yaml', line: 3, option: 'method.keep', hint: 'Try 1.' };
  expect(renderRefusal(new InputError('Too few.', location))).toBe('e.yaml:3: method.keep: Too few.\n  Try 1.');
  expect(renderRefusal(new InputError('Too few.'))).toBe('Too few.');
});

it('summarises the answers first, with notes, tables and details', () => {
  const results = {
    timeStep: { value: 0.0719424460431, detail: true },
    energy: { value: -76.119948, error: 0.000123, unit: 'hartree', note: 'The error leaves out a bias.' },
    gap: { value: 0.5, error: null },
    levels: { value: [-1.5, 2.25], error: [0.01, 0.2], unit: 'eV' },
    matrix: {
      value: [
        [1, null],
        [30, 'x'],
      ],
    },
    curve: { value: Array(100).fill(0), detail: true },
  };
  const usage = { threads: 2, wallSeconds: 3.21, cpuSeconds: 6, setupCpuSeconds: 1, peakMemoryBytes: 2e8 };
  const document = {
    format: 1 as const,
    version: '1',
    method: 'fri',
    seed: 7,
    results,
    warnings: ['w'],
    inputs: {},
    usage,
  };
  expect(renderSummary(document, 'runs/a')).toBe(`Results of fri, with 1 warning

  energy  -76.11995 ± 0.00012 hartree
    The error leaves out a bias.
  gap     0.5 ± unknown
  levels (eV)
    0  -1.500 ± 0.010
    1  2.25 ± 0.20
  matrix
    0  1   not available
    1  30  x

  timeStep  0.0719424
  curve     100 values, in the JSON result

  seed    7
  time    3.2 s on 2 threads (6.0 s of CPU, 200 MB)
  folder  runs/a
`);
});

it('puts lists of one table side by side, with their last items in one row', () => {
  const results = {
    energy: { value: [-1.5, -1], error: [0.01, 0.02], unit: 'hartree', table: 'levels' },
    gap: { value: [0.5], table: 'levels' },
    label: { value: ['singlet', 'triplet'], table: 'levels' },
  };
  const usage = { threads: 1, wallSeconds: 1, cpuSeconds: 1, setupCpuSeconds: 0, peakMemoryBytes: 1e6 };
  const text = renderSummary({
    format: 1,
    version: '',
    method: 'm',
    seed: 1,
    results,
    warnings: [],
    inputs: {},
    usage,
  });
  expect(text.split('\n').slice(2, 5)).toEqual([
    '     energy (hartree)  gap  label',
    '  0  -1.500 ± 0.010         singlet',
    '  1  -1.000 ± 0.020    0.5  triplet',
  ]);
});
