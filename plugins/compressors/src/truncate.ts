import { defineCompressor } from '@ergode/kernel';
import { selectKthLargest } from '@ergode/numerics';
import { keepOption } from './options';
import { scratch } from './scratch';

const sizeScratch = scratch(Float64Array);

/** Zeroes all but the `count` largest entries. Of equal entries, the first stay. */
function keepLargest(values: Float64Array, count: number): void {
  if (values.length <= count) return;
  const sizes = sizeScratch(values.length).subarray(0, values.length);
  for (let i = 0; i < values.length; i++) sizes[i] = Math.abs(values[i]);
  const cutoff = selectKthLargest(sizes, count);
  let ties = 0;
  for (let i = 0; i < count; i++) ties += +(sizes[i] === cutoff);
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size !== cutoff) values[i] = values[i] * +(size > cutoff) + 0;
    else if (ties-- <= 0) values[i] = 0;
  }
}

/** Truncation by size, the deterministic baseline of Lim and Weare (2017). */
export const truncate = defineCompressor({
  name: 'truncate',
  summary: 'The largest entries only; deterministic and biased',
  options: keepOption,
  create: ({ keep }) => ({ keep, allocation: 'largest', biased: true, compress: keepLargest }),
});
