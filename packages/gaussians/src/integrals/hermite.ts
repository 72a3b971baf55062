/** The Hermite functions Λ_tuv with t + u + v up to `order`. */
export const hermiteCount = (order: number): number => ((order + 1) * (order + 2) * (order + 3)) / 6;

/** Functions are numbered by degree, so those of a lower order come first. Degree 1 is x, y, z. */
export function hermiteIndex(t: number, u: number, v: number): number {
  return hermiteCount(t + u + v - 1) + ((u + v) * (u + v + 1)) / 2 + v;
}

export function hermiteFunctions(order: number): [number, number, number][] {
  const list: [number, number, number][] = [];
  for (let degree = 0; degree <= order; degree++) {
    for (let t = degree; t >= 0; t--) for (let u = degree - t; u >= 0; u--) list.push([t, u, degree - t - u]);
  }
  return list;
}

/**
 * The product of two Gaussians along one axis in Hermite functions: E^ij_t at (i (lb + 1) + j) (la + lb + 1) + t,
 * without the exponential factor. `pa` and `pb` lead from the two centres to that of the product, whose exponent is
 * `p`. Helgaker, Jørgensen and Olsen, equations 9.5.6–7.
 */
export function expansionCoefficients(la: number, lb: number, pa: number, pb: number, p: number): number[] {
  const depth = la + lb + 1;
  const table = new Array<number>((la + 1) * (lb + 1) * depth).fill(0);
  table[0] = 1;
  for (let i = 0; i <= la; i++) {
    for (let j = i === 0 ? 1 : 0; j <= lb; j++) {
      const to = (i * (lb + 1) + j) * depth;
      const from = to - (j > 0 ? depth : (lb + 1) * depth);
      for (let t = 0; t < i + j; t++) {
        table[to + t] += (j > 0 ? pb : pa) * table[from + t];
        table[to + t + 1] += table[from + t] / (2 * p);
        if (t > 0) table[to + t - 1] += t * table[from + t];
      }
    }
  }
  return table;
}
