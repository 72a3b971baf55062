import { boys } from './boys';
import { multiply } from './products';

/** A primitive of a charge distribution: x, y, z, 1 / exponent and a Schwarz bound. They come in falling bound. */
const PRIMITIVE: usize = 40;

// The tables of src/integrals/hermite.ts, and scratch space.
let recurrence: usize = 0;
let sums: usize = 0;
let sumsRow: usize = 0;
let signs: usize = 0;
let separation: usize = 0;
let seeds: usize = 0;
let derivatives: usize = 0;
let gathered: usize = 0;
let half: usize = 0;

export function setHermiteTables(
  steps: usize,
  sumTable: usize,
  rowLength: i32,
  signTable: usize,
  seedRoom: usize,
  derivativeRoom: usize,
  gatherRoom: usize,
  halfRoom: usize,
): void {
  recurrence = steps;
  sums = sumTable;
  sumsRow = rowLength << 2;
  signs = signTable;
  separation = seedRoom;
  seeds = seedRoom + 24;
  derivatives = derivativeRoom;
  gathered = gatherRoom;
  half = halfRoom;
}

/** The Hermite functions of degree up to `order`. */
function hermiteCount(order: i32): i32 {
  return ((order + 1) * (order + 2) * (order + 3)) / 6;
}

/** R_tuv, the repulsion of two Gaussians of unit charge and its derivatives. Helgaker et al., equations 9.9.14–20. */
function hermiteIntegrals(order: i32, p: usize, q: usize): void {
  const x = load<f64>(p) - load<f64>(q);
  const y = load<f64>(p, 8) - load<f64>(q, 8);
  const z = load<f64>(p, 16) - load<f64>(q, 16);
  const alpha = 1 / (load<f64>(p, 24) + load<f64>(q, 24));
  const r = derivatives;
  const f = seeds;
  boys(order, alpha * (x * x + y * y + z * z), f);
  let factor = 1.1283791670955126 * sqrt(alpha);
  for (let n = 0; n <= order; n++, factor *= -2 * alpha) store<f64>(f + (n << 3), factor * load<f64>(f + (n << 3)));
  store<f64>(separation, x);
  store<f64>(separation, y, 8);
  store<f64>(separation, z, 16);
  // Level n overwrites level n + 1 from the top down, since each entry needs only lower ones.
  for (let n = order - 1; n >= 0; n--) {
    for (let h = hermiteCount(order - n) - 1; h > 3; h--) {
      const step = recurrence + (h << 5);
      const once = load<f64>(load<u32>(step)) * load<f64>(load<u32>(step, 4));
      store<f64>(r + (h << 3), once + load<f64>(step, 16) * load<f64>(load<u32>(step, 8)));
    }
    const above = load<f64>(f + (n << 3), 8);
    store<f64>(r, x * above, 8);
    store<f64>(r, y * above, 16);
    store<f64>(r, z * above, 24);
    store<f64>(r, load<f64>(f + (n << 3)));
  }
  store<f64>(r, load<f64>(f));
}

/**
 * (bra|ket) = E_braᵀ R E_ket, by McMurchie and Davidson's scheme written as two matrix products.
 * Each of the two is six integers: its primitives' address and count, its order, and the address, columns and row
 * bytes of E. Products of primitives whose bound is under `cutoff` are left out.
 */
export function quartet(out: usize, bra: usize, ket: usize, cutoff: f64): void {
  const braCount = hermiteCount(load<i32>(bra, 8));
  const ketCount = hermiteCount(load<i32>(ket, 8));
  const order = load<i32>(bra, 8) + load<i32>(ket, 8);
  const ketPrimitives = load<u32>(ket);
  const width = load<u32>(ket, 20);
  let kept = load<i32>(ket, 4);
  let done = 0;
  for (let p = load<u32>(bra); done < load<i32>(bra, 4); done++, p += <u32>PRIMITIVE) {
    while (kept > 0 && load<f64>(p, 32) * load<f64>(ketPrimitives + (kept - 1) * PRIMITIVE, 32) < cutoff) kept--;
    if (kept == 0) break;
    const row: usize = (kept * ketCount) << 3;
    for (let k = 0; k < kept; k++) {
      hermiteIntegrals(order, p, ketPrimitives + k * PRIMITIVE);
      for (
        let h = 0, to = gathered + ((k * ketCount) << 3), from = sums;
        h < braCount;
        h++, to += row, from += sumsRow
      ) {
        for (let g = 0; g < ketCount; g++) {
          store<f64>(to + (g << 3), load<f64>(signs + (g << 3)) * load<f64>(load<u32>(from + (g << 2))));
        }
      }
    }
    multiply(half + done * braCount * width, gathered, row, 8, load<u32>(ket, 12), braCount, kept * ketCount, width);
  }
  multiply(out, load<u32>(bra, 12), 8, load<u32>(bra, 20), half, load<i32>(bra, 16), done * braCount, width);
}
