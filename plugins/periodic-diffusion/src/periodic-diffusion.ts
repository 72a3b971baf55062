import { formulaOption } from '@ergode/expression';
import { defineOperator, InputError, sparseColumns } from '@ergode/kernel';
import { z } from 'zod';
import { ModeColumns } from './mode-columns';
import { harmonicsOf, potentialOf } from './potential';

/** Wave numbers in the table of the potential's terms. */
const MOST_TABULATED = 2 ** 24;

/** The generator of dX = −∇V dt + √2 dW on [−1, 1) in each coordinate. Lim and Weare (2017), sections 6.2 and 6.3. */
export const periodicDiffusion = defineOperator({
  name: 'periodic-diffusion',
  summary: 'Interacting particles that diffuse in a periodic box, in Fourier modes',
  provides: [sparseColumns],
  options: z.strictObject({
    particles: z.int().min(1).max(40).describe('How many particles'),
    dimensions: z.int().min(1).max(3).default(2).describe('Coordinates of each particle'),
    external: formulaOption.default(0).describe("Each particle's potential: even in x, y and z, with period 2"),
    pair: formulaOption.default(0).describe("Each pair's potential, in the differences x, y and z"),
    modes: z.int().min(2).max(30_000).default(51).describe('Wave numbers have magnitudes below this'),
    adjoint: z.boolean().default(false).describe('The Fokker-Planck operator, whose eigenvector is the steady state'),
  }),
  create({ particles, dimensions, modes, adjoint, ...formulas }) {
    const external = harmonicsOf(formulas.external, dimensions, 'external');
    const pair = harmonicsOf(formulas.pair, dimensions, 'pair');
    const coordinates = particles * dimensions;
    const terms = particles * (external.length + (pair.length * (particles - 1)) / 2);
    if (terms * coordinates > MOST_TABULATED) {
      throw new InputError(`The potential has ${terms} Fourier terms, too many to list for each mode.`, {
        hint: 'Use fewer particles, or smoother formulas.',
      });
    }
    return new ModeColumns({ coordinates, modes, adjoint, potential: potentialOf(particles, external, pair) });
  },
});
