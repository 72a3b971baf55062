import { pairIndex } from '@ergode/fermions';
import { countFunctions, type Shell } from '../basis/shells';
import type { CoulombEngine } from './coulomb-engine';
import { shellPairs } from './one-electron';

/** Shell quartets whose Schwarz bound is under this are left out. */
const QUARTET_CUTOFF = 1e-14;

/** The integrals (ij|kl) of one pair i ≥ j, for k ≥ l below `size`, at `triangleOffset(k) + l`. */
export interface RepulsionRow {
  readonly i: number;
  readonly j: number;
  readonly size: number;
  readonly values: Float64Array;
}

/**
 * The skeleton of the two-electron integrals (Dupuis and King 1977): of the shell quartets that permutations and the
 * point group turn into each other, one is stored, times their number. Summed over the eight permutations of ijkl, the
 * entries give the right answer in any contraction whose result is totally symmetric.
 */
export interface Repulsion {
  readonly functions: number;
  readonly rows: readonly RepulsionRow[];
}

/** Where row k of a lower triangle starts, when each row is padded to an even length. */
export const triangleOffset = (k: number): number => ((k + 1) * (k + 1)) >> 1;

/** `shellImages[g][s]` is the shell that operation g turns s into. This gives the same for pairs of shells. */
function pairImages(shellImages: readonly (readonly number[])[]): Int32Array[] {
  return shellImages.map((image) =>
    Int32Array.from(image.flatMap((a, index) => image.slice(0, index + 1).map((b) => pairIndex(a, b)))),
  );
}

/** The number of quartets that this one stands for, or 0 if another stands for it. */
function multiplicity(images: readonly Int32Array[], bra: number, ket: number): number {
  let fixed = 0;
  for (const image of images) {
    const high = Math.max(image[bra], image[ket]);
    const low = Math.min(image[bra], image[ket]);
    if (high > bra || (high === bra && low > ket)) return 0;
    if (high === bra && low === ket) fixed++;
  }
  return images.length / fixed;
}

const rowCount = (a: Shell, b: Shell): number => (a === b ? pairIndex(a.size, 0) : a.size * b.size);

/** The most rows and bytes that `repulsionIntegrals` stores. */
export function repulsionSize(
  shells: readonly Shell[],
  shellImages: readonly (readonly number[])[],
): { rows: number; bytes: number } {
  const images = pairImages(shellImages);
  const total = { rows: 0, bytes: 0 };
  shellPairs(shells).forEach(([a, b], bra) => {
    if (images.some((image) => image[bra] > bra)) return;
    total.rows += rowCount(a, b);
    total.bytes += 8 * rowCount(a, b) * triangleOffset(a.offset + a.size);
  });
  return total;
}

/** Copies the engine's block into the rows of its bra. An entry is halved for each permutation that leaves it as it is. */
function scatter(
  engine: CoulombEngine,
  rows: Float64Array,
  a: Shell,
  b: Shell,
  c: Shell,
  d: Shell,
  weight: number,
): void {
  const { values, firstStep, secondStep } = engine;
  const length = triangleOffset(a.offset + a.size);
  for (let i = 0, row = 0; i < a.size; i++) {
    for (let j = 0; j < (a === b ? i + 1 : b.size); j++, row += length) {
      const factor = a === b && i === j ? weight / 2 : weight;
      for (let k = 0; k < c.size; k++) {
        const to = row + triangleOffset(c.offset + k) + d.offset;
        const count = c === d ? k + 1 : d.size;
        let from = (i * b.size + j) * firstStep + k * d.size * secondStep;
        for (let l = 0; l < count; l++, from += secondStep) rows[to + l] = factor * values[from];
        if (c === d) rows[to + k] /= 2;
      }
    }
  }
}

/** The first of `shellImages` is the identity. */
export function repulsionIntegrals(
  shells: readonly Shell[],
  engine: CoulombEngine,
  shellImages: readonly (readonly number[])[] = [[...shells.keys()]],
): Repulsion {
  const pairs = shellPairs(shells);
  const images = pairImages(shellImages);
  const bounds = Float64Array.from(pairs.keys(), (pair) => engine.bound(pair));
  const largest = bounds.reduce((a, b) => Math.max(a, b));
  const rows: RepulsionRow[] = [];
  pairs.forEach(([a, b], bra) => {
    if (bounds[bra] * largest < QUARTET_CUTOFF || images.some((image) => image[bra] > bra)) return;
    const size = a.offset + a.size;
    const length = triangleOffset(size);
    const block = new Float64Array(rowCount(a, b) * length);
    for (let ket = 0; ket <= bra; ket++) {
      const weight = bounds[bra] * bounds[ket] < QUARTET_CUTOFF ? 0 : multiplicity(images, bra, ket);
      if (weight === 0) continue;
      engine.compute(bra, ket);
      scatter(engine, block, a, b, pairs[ket][0], pairs[ket][1], ket === bra ? weight / 2 : weight);
    }
    for (let i = a.offset, start = 0; i < size; i++) {
      for (let j = b.offset; j < Math.min(i + 1, b.offset + b.size); j++) {
        rows.push({ i, j, size, values: block.subarray(start, (start += length)) });
      }
    }
  });
  return { functions: countFunctions(shells), rows };
}
