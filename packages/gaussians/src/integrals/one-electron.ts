import type { Atoms } from '@ergode/formats';
import { countFunctions, type Shell } from '../basis/shells';
import { type Matrix, zeros } from '../matrix';
import { CoulombEngine } from './coulomb-engine';
import { addContracted, type GaussianProduct, gaussianProducts, pointCharges, shellProduct } from './distribution';

export interface OneElectronIntegrals {
  readonly overlap: Matrix;
  readonly kinetic: Matrix;
  /** To the nuclei; it is negative. */
  readonly attraction: Matrix;
  /** ⟨μ|x|ν⟩, ⟨μ|y|ν⟩ and ⟨μ|z|ν⟩. */
  readonly position: readonly Matrix[];
}

/** Every pair of shells a ≥ b, in the order of `pairIndex`. */
export function shellPairs(shells: readonly Shell[]): [Shell, Shell][] {
  return shells.flatMap((a, index) => shells.slice(0, index + 1).map((b): [Shell, Shell] => [a, b]));
}

/** For each pair of angular functions: overlap, kinetic energy, x, y and z. All factorise by axis. */
function primitiveIntegrals(a: Shell, b: Shell, { j: primitive, centre, tables }: GaussianProduct): number[] {
  const depth = a.l + b.l + 3;
  const beta = b.exponents[primitive];
  const values = new Array<number>(5 * a.angular.length * b.angular.length).fill(0);
  const [s, t, r] = [0, 1, 2].map(() => [0.5, 0.5, 0.5]);
  for (let m = 0, to = 0; m < a.angular.length; m++) {
    for (let n = 0; n < b.angular.length; n++, to += 5) {
      for (const first of a.angular[m]) {
        for (const second of b.angular[n]) {
          for (let axis = 0; axis < 3; axis++) {
            const table = tables[axis];
            const j = second.powers[axis];
            const at = (first.powers[axis] * (b.l + 3) + j) * depth;
            s[axis] = table[at];
            r[axis] = table[at + 1] + centre[axis] * table[at];
            t[axis] = beta * (2 * j + 1) * table[at] - 2 * beta * beta * table[at + 2 * depth];
            if (j > 1) t[axis] -= 0.5 * j * (j - 1) * table[at - 2 * depth];
          }
          const weight = first.coefficient * second.coefficient;
          values[to] += weight * s[0] * s[1] * s[2];
          for (let axis = 0; axis < 3; axis++) {
            const others = weight * s[(axis + 1) % 3] * s[(axis + 2) % 3];
            values[to + 1] += others * t[axis];
            values[to + 2 + axis] += others * r[axis];
          }
        }
      }
    }
  }
  return values;
}

function setBlock({ columns, data }: Matrix, a: Shell, b: Shell, value: (column: number) => number): void {
  for (let i = a.offset, column = 0; i < a.offset + a.size; i++) {
    for (let j = b.offset; j < b.offset + b.size; j++) data[i * columns + j] = data[j * columns + i] = value(column++);
  }
}

/** An engine that holds the `shellPairs`, and after them the nuclei. */
export function coulombEngine(shells: readonly Shell[], nuclei: Pick<Atoms, 'numbers' | 'positions'>): CoulombEngine {
  const products = shellPairs(shells).map(([a, b]) => shellProduct(a, b));
  return new CoulombEngine([...products, pointCharges(nuclei.numbers, nuclei.positions)]);
}

export function oneElectronIntegrals(shells: readonly Shell[], engine: CoulombEngine): OneElectronIntegrals {
  const [attraction, ...separable] = Array.from({ length: 6 }, () => zeros(countFunctions(shells)));
  const pairs = shellPairs(shells);
  pairs.forEach(([a, b], pair) => {
    const block = new Float64Array(5 * a.size * b.size);
    for (const product of gaussianProducts(a, b, 2))
      addContracted(block, a, b, product, primitiveIntegrals(a, b, product));
    separable.forEach((matrix, row) => setBlock(matrix, a, b, (column) => block[row * a.size * b.size + column]));
    engine.compute(pair, pairs.length);
    setBlock(attraction, a, b, (column) => -engine.values[column * engine.firstStep]);
  });
  const [overlap, kinetic, ...position] = separable;
  return { overlap, kinetic, attraction, position };
}

export function nuclearRepulsion({ numbers, positions }: Pick<Atoms, 'numbers' | 'positions'>): number {
  let energy = 0;
  positions.forEach(([x, y, z], a) => {
    positions.slice(0, a).forEach((other, b) => {
      energy += (numbers[a] * numbers[b]) / Math.hypot(x - other[0], y - other[1], z - other[2]);
    });
  });
  return energy;
}
