// Products with a matrix that is stored in panels of 16 rows. In a panel, each column's 16 values lie together.

/** out = A x. */
export function multiply(matrix: usize, panels: u32, columns: u32, x: usize, out: usize): void {
  const end = x + (columns << 3);
  for (; panels > 0; panels--, out += 128) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let e = a;
    let f = a;
    let g = a;
    let h = a;
    for (let at = x; at < end; at += 8, matrix += 128) {
      const factor = v128.load64_splat(at);
      a = f64x2.add(a, f64x2.mul(factor, v128.load(matrix)));
      b = f64x2.add(b, f64x2.mul(factor, v128.load(matrix, 16)));
      c = f64x2.add(c, f64x2.mul(factor, v128.load(matrix, 32)));
      d = f64x2.add(d, f64x2.mul(factor, v128.load(matrix, 48)));
      e = f64x2.add(e, f64x2.mul(factor, v128.load(matrix, 64)));
      f = f64x2.add(f, f64x2.mul(factor, v128.load(matrix, 80)));
      g = f64x2.add(g, f64x2.mul(factor, v128.load(matrix, 96)));
      h = f64x2.add(h, f64x2.mul(factor, v128.load(matrix, 112)));
    }
    v128.store(out, a);
    v128.store(out, b, 16);
    v128.store(out, c, 32);
    v128.store(out, d, 48);
    v128.store(out, e, 64);
    v128.store(out, f, 80);
    v128.store(out, g, 96);
    v128.store(out, h, 112);
  }
}

/** out = Aᵀ y, and y is cleared. `out` has room for two numbers a column. */
export function multiplyTransposed(matrix: usize, panels: u32, columns: u32, y: usize, out: usize): void {
  const zero = f64x2.splat(0);
  const end = out + (columns << 4);
  for (let at = out; at < end; at += 16) v128.store(at, zero);
  for (; panels > 0; panels--) {
    const a = v128.load(y);
    const b = v128.load(y, 16);
    const c = v128.load(y, 32);
    const d = v128.load(y, 48);
    const e = v128.load(y, 64);
    const f = v128.load(y, 80);
    const g = v128.load(y, 96);
    const h = v128.load(y, 112);
    for (const last = y + 128; y < last; y += 16) v128.store(y, zero);
    for (let at = out; at < end; at += 16, matrix += 128) {
      const ab = f64x2.add(f64x2.mul(a, v128.load(matrix)), f64x2.mul(b, v128.load(matrix, 16)));
      const cd = f64x2.add(f64x2.mul(c, v128.load(matrix, 32)), f64x2.mul(d, v128.load(matrix, 48)));
      const ef = f64x2.add(f64x2.mul(e, v128.load(matrix, 64)), f64x2.mul(f, v128.load(matrix, 80)));
      const gh = f64x2.add(f64x2.mul(g, v128.load(matrix, 96)), f64x2.mul(h, v128.load(matrix, 112)));
      v128.store(at, f64x2.add(v128.load(at), f64x2.add(f64x2.add(ab, cd), f64x2.add(ef, gh))));
    }
  }
  for (let at = out; at < end; at += 16, out += 8) store<f64>(out, load<f64>(at) + load<f64>(at, 8));
}
