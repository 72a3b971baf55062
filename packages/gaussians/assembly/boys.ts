/** Grid points in a unit of x. */
const DENSITY: f64 = 16;
const TAYLOR_TERMS = 7;

/** A row has F_0(x), F_1(x), … */
let table: usize = 0;
let rowBytes: usize = 0;

/** From here on, exp(−x) is under 1e-15 of F_n(x) for every n up to `order`. */
function asymptote(order: i32): f64 {
  return <f64>(36 + 3 * order);
}

/** Fills the table at `address` for orders up to `highest`. It takes 8 (highest + 7) (16 (36 + 3 highest) + 1) bytes. */
export function tabulateBoys(address: usize, highest: i32): void {
  const top = highest + TAYLOR_TERMS - 1;
  table = address;
  rowBytes = (top + 1) << 3;
  for (let point = 0; <f64>point <= DENSITY * asymptote(highest); point++) {
    const x = <f64>point / DENSITY;
    const decay = Math.exp(-x);
    const row = table + point * rowBytes;
    // F_n(x) = exp(−x) Σ_k (2x)^k / ((2n + 1)(2n + 3)…(2n + 2k + 1)), and every term is positive.
    let value: f64 = 0;
    for (let k = 1, term = decay / <f64>(2 * top + 1); term > 1e-18 * value; k++) {
      value += term;
      term *= (2 * x) / <f64>(2 * (top + k) + 1);
    }
    for (let n = top; n >= 0; n--) {
      store<f64>(row + (n << 3), value);
      value = (2 * x * value + decay) / <f64>(2 * n - 1);
    }
  }
}

/** Writes F_n(x) = ∫₀¹ t²ⁿ exp(−x t²) dt for n from 0 to `order`. It may overwrite one number more. */
export function boys(order: i32, x: f64, out: usize): void {
  if (x >= asymptote(order)) {
    const inverse = 1 / x;
    let far = 0.886226925452758 * sqrt(inverse);
    for (let n = 0; n <= order; n++) {
      store<f64>(out + (n << 3), far);
      far *= (<f64>n + 0.5) * inverse;
    }
    return;
  }
  const point = <i32>(x * DENSITY + 0.5);
  const d = <f64>point / DENSITY - x;
  const row = table + point * rowBytes;
  // Taylor's series for each order on its own, since dF_n/dx = −F_(n+1). Two orders go at a time.
  const d2 = d * d;
  const c1 = f64x2.splat(d);
  const c2 = f64x2.splat(d2 * 0.5);
  const c3 = f64x2.splat(d2 * d * (1.0 / 6));
  const c4 = f64x2.splat(d2 * d2 * (1.0 / 24));
  const c5 = f64x2.splat(d2 * d2 * d * (1.0 / 120));
  const c6 = f64x2.splat(d2 * d2 * d2 * (1.0 / 720));
  for (let n = 0; n <= order; n += 2) {
    const at = row + (n << 3);
    let sum = f64x2.add(f64x2.mul(c6, v128.load(at, 48)), f64x2.mul(c5, v128.load(at, 40)));
    sum = f64x2.add(sum, f64x2.add(f64x2.mul(c4, v128.load(at, 32)), f64x2.mul(c3, v128.load(at, 24))));
    sum = f64x2.add(sum, f64x2.add(f64x2.mul(c2, v128.load(at, 16)), f64x2.mul(c1, v128.load(at, 8))));
    v128.store(out + (n << 3), f64x2.add(sum, v128.load(at)));
  }
}
