import { defineTarget, InputError, type Target } from '@ergode/kernel';
import { inverseLogit } from '@ergode/numerics';
import { z } from 'zod';

const MAX_SITES = 2 ** 24;

/** Four for each site: below, right, above and left. Sites run down each column in turn. */
function neighboursOf(rows: number, columns: number): Int32Array {
  const neighbours = new Int32Array(4 * rows * columns);
  const site = (row: number, column: number): number => (column % columns) * rows + (row % rows);
  for (let column = 0, at = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      neighbours[at++] = site(row + 1, column);
      neighbours[at++] = site(row, column + 1);
      neighbours[at++] = site(row + rows - 1, column);
      neighbours[at++] = site(row, column + columns - 1);
    }
  }
  return neighbours;
}

/** π ∝ exp(−β E), with E = −Σ xᵢ xⱼ over the bonds. Neal (2012), eqs. 48-50. */
export const ising = defineTarget({
  name: 'ising',
  summary: 'Spins of ±1 on a periodic square lattice',
  options: z.strictObject({
    rows: z.int().min(3).describe('Sites in each column'),
    columns: z.int().min(3).describe('Sites in each row'),
    beta: z.number().describe('The coupling over the temperature. A negative one gives an antiferromagnet'),
  }),
  create({ rows, columns, beta }): Target {
    const sites = rows * columns;
    if (sites > MAX_SITES) {
      throw new InputError(`The lattice has ${sites} sites, and at most ${MAX_SITES} can be held.`, { option: 'rows' });
    }
    const neighbours = neighboursOf(rows, columns);
    // P(+1), by the sum of the neighbours from −4 to 4.
    const up = Float64Array.from({ length: 9 }, (_, i) => inverseLogit(2 * beta * (i - 4)));
    const energy = (x: Float64Array): number => {
      let sum = 0;
      for (let i = 0; i < sites; i++) sum -= x[i] * (x[neighbours[4 * i]] + x[neighbours[4 * i + 1]]);
      return sum;
    };
    return {
      parameters: [{ name: 'spins', shape: [sites] }],
      reported: ['energy', 'magnetization', 'absMagnetization'].map((name) => ({ name, shape: [] })),
      memory: neighbours.byteLength,
      space: {
        type: 'discrete',
        values: Float64Array.of(-1, 1),
        draw(x, random) {
          for (let i = 0; i < sites; i++) x[i] = random.uniform() < 0.5 ? -1 : 1;
        },
        conditional(x, i, out) {
          const at = 4 * i;
          const field = (x[neighbours[at]] + x[neighbours[at + 1]] + x[neighbours[at + 2]] + x[neighbours[at + 3]]) | 0;
          out[0] = up[4 - field];
          out[1] = up[4 + field];
        },
      },
      logDensity: (x) => -beta * energy(x),
      report(x, out) {
        let magnetization = 0;
        for (let i = 0; i < sites; i++) magnetization += x[i];
        out[0] = energy(x);
        out[1] = magnetization;
        out[2] = Math.abs(magnetization);
      },
    };
  },
});
