import { matrix } from '@ergode/plugin-matrix';
import { refusalOf, testContext } from '@ergode/testkit';
import { expect, test } from 'vitest';
import { reference } from './reference';
import { selectedCi } from './selected-ci';

// States 0 and 2 mix, with eigenvalues 0 and 5.
const rows = [
  [1, 0, 2],
  [0, 3, 0],
  [2, 0, 4],
];
const operator = matrix.create({ rows }, testContext());

test('reference is the one state of most extreme diagonal', () => {
  const trial = reference.create({}, testContext());
  const states = (['lowest', 'highest'] as const).map((end) =>
    operator.formatState(trial.build(operator, 1, end).keys),
  );
  expect(states).toEqual(['0', '2']);
  expect(refusalOf(() => trial.build(operator, 2, 'lowest')).location.option).toBe('trial');
});

test('selected-ci gives eigenvectors, the most extreme first, when its size covers the matrix', () => {
  const trial = selectedCi.create({ size: 10 }, testContext());
  expect(trial.size(operator)).toBe(3);
  const { keys, columns } = trial.build(operator, 2, 'highest');
  const weights = columns.map((column) => Object.fromEntries([...column].map((x, i) => [keys[2 * i], x * x])));
  const near = (values: number[]) => ({ ...values.map((value) => expect.closeTo(value, 9)) });
  expect(weights).toEqual([near([0.2, 0, 0.8]), near([0, 1, 0])]);
});
