import { BATCH_SIZE, type ColumnEntries } from '@ergode/kernel';

/** Room for what an operator gives in any one call, and for one rejected entry after it. */
export function entryBuffer(keyWords: number, maxColumnLength: number): ColumnEntries {
  const length = Math.max(BATCH_SIZE, maxColumnLength) + 1;
  return {
    keys: new Uint32Array(length * keyWords),
    values: new Float64Array(length),
    ends: new Uint32Array(BATCH_SIZE),
  };
}
