import { InputError, type SparseBlock } from '@ergode/kernel';
import { dot } from '@ergode/numerics';
import { createBlock } from '@ergode/sparse-vector';

/** The columns of several blocks, over the union of their keys. */
export function joinBlocks(blocks: readonly SparseBlock[], keyWords: number): SparseBlock {
  const places = new Map<string, number>();
  const keyOf = (block: SparseBlock, i: number): Uint32Array => block.keys.subarray(i * keyWords, (i + 1) * keyWords);
  const rows = blocks.map((block) =>
    Array.from({ length: block.count }, (_, i) => {
      const name = keyOf(block, i).join();
      if (!places.has(name)) places.set(name, places.size);
      return places.get(name) ?? 0;
    }),
  );
  const joined = createBlock(keyWords, 0, places.size);
  blocks.forEach((block, b) => {
    rows[b].forEach((row, i) => joined.keys.set(keyOf(block, i), row * keyWords));
    for (const values of block.columns) {
      const column = new Float64Array(places.size);
      rows[b].forEach((row, i) => (column[row] = values[i]));
      joined.columns.push(column);
    }
  });
  return joined;
}

/** Σ coefficients[c] · column c, as a block of one column. */
export function combine({ count, keys, columns }: SparseBlock, coefficients: readonly number[]): SparseBlock {
  const sum = new Float64Array(count);
  coefficients.forEach((coefficient, c) => {
    for (let i = 0; i < count; i++) sum[i] += coefficient * columns[c][i];
  });
  return { count, keys, columns: [sum] };
}

/** Gram-Schmidt, twice over. It refuses a vector that those before it span. */
export function orthonormal(block: SparseBlock): SparseBlock {
  const columns: Float64Array[] = [];
  for (const given of block.columns) {
    let column = given.slice(0, block.count);
    const length = Math.sqrt(dot(column, column));
    for (const earlier of [...columns, ...columns]) {
      const overlap = dot(earlier, column);
      column = column.map((value, i) => value - overlap * earlier[i]);
    }
    const left = Math.sqrt(dot(column, column));
    if (!(left > 1e-10 * length)) {
      throw new InputError(`Trial vector ${columns.length} is a combination of those before it.`, { option: 'trial' });
    }
    columns.push(column.map((value) => value / left));
  }
  return { ...block, columns };
}
