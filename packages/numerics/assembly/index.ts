// Loops over pieces of dense vectors that lie `stride` bytes apart. A piece's `bytes` are a multiple of 64.

/** out = Σ_j weights[j] piece_j. */
export function combine(pieces: usize, count: u32, stride: u32, bytes: u32, weights: usize, out: usize): void {
  for (let at: u32 = 0; at < bytes; at += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let j: u32 = 0, line = pieces + at; j < count; j++, line += stride) {
      const weight = v128.load64_splat(weights + (j << 3));
      a = f64x2.add(a, f64x2.mul(weight, v128.load(line)));
      b = f64x2.add(b, f64x2.mul(weight, v128.load(line, 16)));
      c = f64x2.add(c, f64x2.mul(weight, v128.load(line, 32)));
      d = f64x2.add(d, f64x2.mul(weight, v128.load(line, 48)));
    }
    v128.store(out + at, a);
    v128.store(out + at, b, 16);
    v128.store(out + at, c, 32);
    v128.store(out + at, d, 48);
  }
}

export function dot(x: usize, y: usize, bytes: u32): f64 {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (const end = x + bytes; x < end; x += 64, y += 64) {
    a = f64x2.add(a, f64x2.mul(v128.load(x), v128.load(y)));
    b = f64x2.add(b, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
    c = f64x2.add(c, f64x2.mul(v128.load(x, 32), v128.load(y, 32)));
    d = f64x2.add(d, f64x2.mul(v128.load(x, 48), v128.load(y, 48)));
  }
  const sum = f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}
