import { ok } from 'node:assert/strict';
import type { SparseColumns, Trial } from '@ergode/kernel';
import { dot } from '@ergode/numerics';
import { expectClose } from './statistics';

/** Its vectors are orthonormal, over distinct states. */
export function expectTrial(trial: Trial, operator: SparseColumns, vectors: number): void {
  const { count, keys, columns } = trial.build(operator, vectors, 'lowest');
  const { keyWords } = operator;
  const states = Array.from({ length: count }, (_, i) => keys.subarray(i * keyWords, (i + 1) * keyWords).join());
  ok(new Set(states).size === count, 'A state is repeated.');
  ok(columns.length === vectors, `It gave ${columns.length} vectors, and not ${vectors}.`);
  columns.forEach((a, i) =>
    columns.forEach((b, j) =>
      expectClose(
        dot(a.subarray(0, count), b.subarray(0, count)),
        Number(i === j),
        1e-8,
        `The overlap of vectors ${i} and ${j}`,
      ),
    ),
  );
}
