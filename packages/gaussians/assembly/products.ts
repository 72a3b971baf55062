function fma(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Four rows of the product. */
function fourRows(
  c: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  b: usize,
  bRow: usize,
  depth: i32,
  width: usize,
): void {
  const zero = f64x2.splat(0);
  const end = a + depth * aStep;
  const aRow2 = 2 * aRow;
  const aRow3 = 3 * aRow;
  let j: usize = 0;
  for (; j + 32 <= width; j += 32) {
    let s00 = zero, s01 = zero, s10 = zero, s11 = zero, s20 = zero, s21 = zero, s30 = zero, s31 = zero; // prettier-ignore
    for (let x = a, y = b + j; x != end; x += aStep, y += bRow) {
      const b0 = v128.load(y);
      const b1 = v128.load(y, 16);
      let factor = v128.load64_splat(x);
      s00 = fma(s00, factor, b0);
      s01 = fma(s01, factor, b1);
      factor = v128.load64_splat(x + aRow);
      s10 = fma(s10, factor, b0);
      s11 = fma(s11, factor, b1);
      factor = v128.load64_splat(x + aRow2);
      s20 = fma(s20, factor, b0);
      s21 = fma(s21, factor, b1);
      factor = v128.load64_splat(x + aRow3);
      s30 = fma(s30, factor, b0);
      s31 = fma(s31, factor, b1);
    }
    v128.store(c + j, s00);
    v128.store(c + j, s01, 16);
    v128.store(c + j + bRow, s10);
    v128.store(c + j + bRow, s11, 16);
    v128.store(c + j + 2 * bRow, s20);
    v128.store(c + j + 2 * bRow, s21, 16);
    v128.store(c + j + 3 * bRow, s30);
    v128.store(c + j + 3 * bRow, s31, 16);
  }
  if (j == width) return;
  let s0 = zero, s1 = zero, s2 = zero, s3 = zero; // prettier-ignore
  for (let x = a, y = b + j; x != end; x += aStep, y += bRow) {
    const b0 = v128.load(y);
    s0 = fma(s0, v128.load64_splat(x), b0);
    s1 = fma(s1, v128.load64_splat(x + aRow), b0);
    s2 = fma(s2, v128.load64_splat(x + aRow2), b0);
    s3 = fma(s3, v128.load64_splat(x + aRow3), b0);
  }
  v128.store(c + j, s0);
  v128.store(c + j + bRow, s1);
  v128.store(c + j + 2 * bRow, s2);
  v128.store(c + j + 3 * bRow, s3);
}

function oneRow(c: usize, a: usize, aStep: usize, b: usize, bRow: usize, depth: i32, width: usize): void {
  const end = a + depth * aStep;
  let j: usize = 0;
  for (; j + 32 <= width; j += 32) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    for (let x = a, y = b + j; x != end; x += aStep, y += bRow) {
      const factor = v128.load64_splat(x);
      s0 = fma(s0, factor, v128.load(y));
      s1 = fma(s1, factor, v128.load(y, 16));
    }
    v128.store(c + j, s0);
    v128.store(c + j, s1, 16);
  }
  if (j == width) return;
  let sum = f64x2.splat(0);
  for (let x = a, y = b + j; x != end; x += aStep, y += bRow) sum = fma(sum, v128.load64_splat(x), v128.load(y));
  v128.store(c + j, sum);
}

/**
 * C = A B, where A is `rows` × `depth` with A_ik at a + i aRow + k aStep.
 * A row of B or of C has `width` bytes, a multiple of 16.
 */
export function multiply(
  c: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  b: usize,
  rows: i32,
  depth: i32,
  width: usize,
): void {
  let i = 0;
  for (; i + 4 <= rows; i += 4) fourRows(c + i * width, a + i * aRow, aRow, aStep, b, width, depth, width);
  for (; i < rows; i++) oneRow(c + i * width, a + i * aRow, aStep, b, width, depth, width);
}

/**
 * The lower triangle of Cᵀ (T + Tᵀ) C, packed, for a lower triangle T of `size` rows that are padded to even lengths.
 * C has `count` columns, and rows of `width` bytes. `scratch` holds size² numbers and size + 4 such rows.
 */
export function congruence(
  out: usize,
  triangle: usize,
  size: i32,
  c: usize,
  count: i32,
  width: usize,
  scratch: usize,
): void {
  const squareRow: usize = size << 3;
  const half = scratch + size * squareRow;
  const panel = half + size * width;
  for (let k = 0; k < size; k++) {
    for (let l = 0; l < k; l++) {
      const value = load<f64>(triangle + (l << 3));
      store<f64>(scratch + k * squareRow + (l << 3), value);
      store<f64>(scratch + l * squareRow + (k << 3), value);
    }
    store<f64>(scratch + k * squareRow + (k << 3), 2 * load<f64>(triangle + (k << 3)));
    triangle += ((k + 2) & ~1) << 3;
  }
  multiply(half, scratch, squareRow, 8, c, size, size, width);
  for (let first = 0; first < count; first += 4) {
    // The last panel may read past the columns of C, into rows that are not copied out.
    fourRows(panel, c + (first << 3), 8, width, half, width, size, min<usize>(width, (first + 4) << 3));
    for (let p = first; p < min(first + 4, count); p++) {
      memory.copy(out, panel + (p - first) * width, (p + 1) << 3);
      out += (p + 1) << 3;
    }
  }
}
