import type { Vector3 } from '@ergode/formats';
import type { Shell } from '../basis/shells';
import { expansionCoefficients, hermiteCount, hermiteIndex } from './hermite';

/** A Gaussian of unit charge, and the weights of its derivatives in each of a set of charge distributions. */
export interface Primitive {
  readonly centre: Vector3;
  /** 0 for a point charge. */
  readonly inverseExponent: number;
  /** A row for each Hermite function, and a column for each distribution. */
  readonly weights: Float64Array;
}

/** Charge distributions over the same primitives. For two shells, column i × (size of the second) + j is χ_i χ_j. */
export interface Distribution {
  readonly order: number;
  readonly columns: number;
  readonly primitives: readonly Primitive[];
}

/** Products of primitives with less charge than this are dropped. */
const NEGLIGIBLE = 1e-24;

/** The product of the primitives `i` of `a` and `j` of `b`. */
export interface GaussianProduct {
  readonly i: number;
  readonly j: number;
  readonly exponent: number;
  readonly centre: Vector3;
  /** Its integral over space, without the polynomials. */
  readonly charge: number;
  /** `expansionCoefficients` for x, y and z. */
  readonly tables: readonly number[][];
}

/** `extra` raises the power of `b` that the tables go up to. */
export function gaussianProducts(a: Shell, b: Shell, extra = 0): GaussianProduct[] {
  const apart = [b.centre[0] - a.centre[0], b.centre[1] - a.centre[1], b.centre[2] - a.centre[2]];
  const square = apart[0] ** 2 + apart[1] ** 2 + apart[2] ** 2;
  const products: GaussianProduct[] = [];
  for (let i = 0; i < a.exponents.length; i++) {
    for (let j = 0; j < b.exponents.length; j++) {
      const exponent = a.exponents[i] + b.exponents[j];
      const share = b.exponents[j] / exponent;
      const decay = Math.exp(-a.exponents[i] * share * square);
      if (decay < NEGLIGIBLE) continue;
      const along = (axis: number): number => a.centre[axis] + share * apart[axis];
      const tables = apart.map((d) => expansionCoefficients(a.l, b.l + extra, share * d, (share - 1) * d, exponent));
      const charge = decay * (Math.PI / exponent) ** 1.5;
      products.push({ i, j, exponent, centre: [along(0), along(1), along(2)], charge, tables });
    }
  }
  return products;
}

/** The Hermite weights of each product of two angular functions, one after another. */
function angularWeights(a: Shell, b: Shell, [ex, ey, ez]: readonly number[][]): number[] {
  const [count, depth] = [hermiteCount(a.l + b.l), a.l + b.l + 1];
  const weights = new Array<number>(a.angular.length * b.angular.length * count).fill(0);
  for (let m = 0, base = 0; m < a.angular.length; m++) {
    for (let n = 0; n < b.angular.length; n++, base += count) {
      for (const { powers: p, coefficient: first } of a.angular[m]) {
        for (const { powers: q, coefficient: second } of b.angular[n]) {
          const x = (p[0] * (b.l + 1) + q[0]) * depth;
          const y = (p[1] * (b.l + 1) + q[1]) * depth;
          const z = (p[2] * (b.l + 1) + q[2]) * depth;
          for (let t = 0; t <= p[0] + q[0]; t++) {
            for (let u = 0; u <= p[1] + q[1]; u++) {
              const partial = first * second * ex[x + t] * ey[y + u];
              for (let v = 0; v <= p[2] + q[2]; v++) weights[base + hermiteIndex(t, u, v)] += partial * ez[z + v];
            }
          }
        }
      }
    }
  }
  return weights;
}

/**
 * Adds `values`, which has `count` numbers for each pair of angular functions, to every pair of contractions.
 * `target` has `count` rows, and a column for each pair of functions.
 */
export function addContracted(
  target: Float64Array,
  a: Shell,
  b: Shell,
  product: GaussianProduct,
  values: readonly number[],
): void {
  const [ma, mb] = [a.angular.length, b.angular.length];
  const count = values.length / (ma * mb);
  for (let c = 0; c < a.contractions.length; c++) {
    for (let d = 0; d < b.contractions.length; d++) {
      const factor = product.charge * a.contractions[c][product.i] * b.contractions[d][product.j];
      for (let m = 0, from = 0; m < ma; m++) {
        for (let n = 0; n < mb; n++) {
          const column = (c * ma + m) * b.size + d * mb + n;
          for (let h = 0; h < count; h++) target[h * a.size * b.size + column] += factor * values[from++];
        }
      }
    }
  }
}

/** The products of the functions of two shells. Within one shell, the primitive products ij and ji are one Gaussian. */
export function shellProduct(a: Shell, b: Shell): Distribution {
  const [order, columns] = [a.l + b.l, a.size * b.size];
  const primitives = new Map<number, Primitive>();
  for (const product of gaussianProducts(a, b)) {
    const { exponent, centre, tables } = product;
    const key = a.atom === b.atom ? exponent : primitives.size;
    const weights = primitives.get(key)?.weights ?? new Float64Array(hermiteCount(order) * columns);
    addContracted(weights, a, b, product, angularWeights(a, b, tables));
    primitives.set(key, { centre, inverseExponent: 1 / exponent, weights });
  }
  return { order, columns, primitives: [...primitives.values()] };
}

/** One distribution of point charges. */
export function pointCharges(charges: readonly number[], positions: readonly Vector3[]): Distribution {
  const primitives = positions.map((centre, at) => ({
    centre,
    inverseExponent: 0,
    weights: Float64Array.of(charges[at]),
  }));
  return { order: 0, columns: 1, primitives };
}
