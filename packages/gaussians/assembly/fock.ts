/**
 * Adds the row ij of the stored repulsion integrals, a lower triangle T of `size` rows, to halves of J and K:
 * J_ij += 2 Σ T_kl D_kl, J_kl += 2 D_ij T_kl, K_i· += (T + Tᵀ) D_j· and K_j· += (T + Tᵀ) D_i·.
 * Rows of the three matrices have `width` bytes, a multiple of 16.
 */
export function addRowToFock(
  row: usize,
  size: i32,
  i: i32,
  j: i32,
  density: usize,
  coulomb: usize,
  exchange: usize,
  width: usize,
): void {
  const di = density + i * width;
  const dj = density + j * width;
  const ki = exchange + i * width;
  const kj = exchange + j * width;
  const dij = f64x2.splat(2 * load<f64>(di + (j << 3)));
  let sum = f64x2.splat(0);
  for (let k = 0; k < size; k++) {
    const length: usize = ((k + 2) & ~1) << 3;
    const dk = density + k * width;
    const jk = coulomb + k * width;
    const dik = v128.load64_splat(di + (k << 3));
    const djk = v128.load64_splat(dj + (k << 3));
    let toI = f64x2.splat(0);
    let toJ = toI;
    for (let l: usize = 0; l < length; l += 16) {
      const t = v128.load(row + l);
      sum = f64x2.add(sum, f64x2.mul(t, v128.load(dk + l)));
      toI = f64x2.add(toI, f64x2.mul(t, v128.load(dj + l)));
      toJ = f64x2.add(toJ, f64x2.mul(t, v128.load(di + l)));
      v128.store(jk + l, f64x2.add(v128.load(jk + l), f64x2.mul(t, dij)));
      v128.store(ki + l, f64x2.add(v128.load(ki + l), f64x2.mul(t, djk)));
      v128.store(kj + l, f64x2.add(v128.load(kj + l), f64x2.mul(t, dik)));
    }
    addLanes(ki + (k << 3), toI);
    addLanes(kj + (k << 3), toJ);
    row += length;
  }
  addLanes(coulomb + i * width + (j << 3), f64x2.add(sum, sum));
}

function addLanes(address: usize, lanes: v128): void {
  store<f64>(address, load<f64>(address) + f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1));
}
