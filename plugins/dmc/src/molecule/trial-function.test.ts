import { resolveAtoms } from '@ergode/formats';
import { evaluateBasis, hartreeFock, prepareMolecule, resolveBasis } from '@ergode/gaussians';
import { deriveRandom, Noise } from '@ergode/numerics';
import fc from 'fast-check';
import { determinant } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { atom, diatomic } from '../../test/run';
import { ENERGY, POSITION, Tally } from '../walk';
import { ElectronWalk, electronWidth } from './electron-walk';
import { GaussianOrbitals } from './gaussian-orbitals';
import { cuspCoefficients, isFree, Jastrow } from './jastrow';
import { electronPotential, JET, type Molecule, moleculeOf, nuclearRepulsion, type Orbitals } from './molecule';
import { NodelessOrbital } from './nodeless-orbital';
import { occupiedShells } from './occupied-shells';

const noiseOf = (seed: number) => new Noise(deriveRandom(seed, 'test').state);

// A doublet with d functions in its orbitals.
const atoms = resolveAtoms(diatomic('Be', 'H', 2.5));
const prepared = prepareMolecule({ atoms, basis: resolveBasis('cc-pvdz', atoms.numbers) });
const meanField = hartreeFock(prepared);
const hydride = moleculeOf(prepared.atoms, 3, 2);
const gaussians = new GaussianOrbitals(hydride, occupiedShells(prepared.shells, meanField));
const cation = moleculeOf(resolveAtoms(diatomic('He', 'H', 1.46)), 1, 1);

function valuesAt(orbitals: Orbitals, count: number, point: ArrayLike<number>) {
  const jets = new Float64Array(JET * count);
  orbitals.evaluate(Float64Array.from(point), jets);
  return [...jets.filter((_, i) => i % JET === 0)];
}

test('away from the nuclei, the orbitals are those of Hartree-Fock', () => {
  const basis = evaluateBasis(prepared.shells, [0.9, -0.7, 0.4]);
  const { data, columns } = meanField.coefficients;
  valuesAt(gaussians, 3, [0.9, -0.7, 0.4]).forEach((value, p) =>
    expect(value).toBeCloseTo(
      basis.reduce((sum, each, mu) => sum + each * data[mu * columns + p], 0),
      9,
    ),
  );
});

test('the cusp correction joins on with its value, slope and curvature', () => {
  const [inside, outside] = [0.25 - 1e-9, 0.25 + 1e-9].map((r) => {
    const jets = new Float64Array(JET * 3);
    gaussians.evaluate(
      hydride.nuclei.slice(0, 3).map((x, k) => x + r * [0.6, 0, 0.8][k]),
      jets,
    );
    return jets;
  });
  inside.forEach((value, i) => expect(value).toBeCloseTo(outside[i], 5));
});

describe.each<[string, Molecule, Orbitals]>([
  ['BeH', hydride, gaussians],
  ['HeH⁺', cation, new NodelessOrbital(cation)],
])('%s', (_, molecule, orbitals) => {
  const { up, electrons } = molecule;
  const coefficients = cuspCoefficients(molecule).map((cusp, k) => (isFree(k) ? Math.sin(k) / 2 : cusp));
  const walk = new ElectronWalk(molecule, orbitals, new Jastrow(molecule, coefficients));
  const started = (seed: number) => {
    const walker = new Float64Array(electronWidth(molecule));
    walk.start(walker, 0, noiseOf(seed));
    return walker;
  };
  const positionsOf = (walker: Float64Array) => walker.slice(POSITION, POSITION + 3 * electrons);

  /** ψ from its definition. */
  function psi(positions: Float64Array) {
    const point = (list: Float64Array, i: number) => [...list.subarray(3 * i, 3 * i + 3)];
    const points = Array.from({ length: electrons }, (_, i) => point(positions, i));
    const radial = (block: number, a: number[], b: number[]) => {
      const r = Math.hypot(...a.map((x, k) => x - b[k]));
      return coefficients
        .subarray(5 * block, 5 * block + 5)
        .reduce((sum, c, n) => sum + c * (r / (1 + r)) ** (n + 1), 0);
    };
    let jastrow = 0;
    points.forEach((own, i) => {
      points.slice(0, i).forEach((other, j) => (jastrow += radial(i < up === j < up ? 1 : 0, own, other)));
      for (const a of [0, 1]) jastrow += radial(2 + a, own, point(molecule.nuclei, a));
    });
    const slater = (own: number[][]) =>
      determinant(own.map((each) => valuesAt(orbitals, up, each).slice(0, own.length)));
    return slater(points.slice(0, up)) * slater(points.slice(up)) * Math.exp(jastrow);
  }

  test('after many moves, the sign of ψ is kept and the local energy is Hψ / ψ by finite differences', () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const [walker, noise] = [started(seed), noiseOf(seed + 1)];
        const sign = Math.sign(psi(positionsOf(walker)));
        for (let step = 0; step < 130; step++) walk.move(walker, 0, 0.3, noise, new Tally());
        const [positions, h] = [positionsOf(walker), 2e-5];
        const value = psi(positions);
        const curvature = positions.reduce(
          (sum, x, i) => sum + psi(positions.with(i, x + h)) + psi(positions.with(i, x - h)) - 2 * value,
          0,
        );
        const potential = nuclearRepulsion(molecule) + electronPotential(molecule, positions, 0);
        expect(Math.sign(value)).toBe(sign);
        expect(walker[ENERGY]).toBeCloseTo(potential - curvature / (2 * h * h * value), 2);
      }),
      { numRuns: 15 },
    );
  });

  test('the local energy stays finite as an electron meets a nucleus or another electron', () => {
    // A typical walker, since next to a node the local energy is steep.
    const [typical, noise] = [started(3), noiseOf(4)];
    for (let step = 0; step < 30; step++) walk.move(typical, 0, 0.2, noise, new Tally());
    const positions = positionsOf(typical);
    const targets = [
      molecule.nuclei.subarray(0),
      molecule.nuclei.subarray(3),
      positions.subarray(3),
      positions.subarray(3 * up),
    ];
    for (const target of targets) {
      const [near, nearer] = [1e-4, 1e-5].map((gap) => {
        const walker = typical.slice();
        for (let k = 0; k < 3; k++) walker[POSITION + k] = target[k] + gap * [0.48, 0.6, 0.64][k];
        walk.settle(walker, 0);
        return walker[ENERGY];
      });
      expect(Math.abs(near - nearer)).toBeLessThan(0.05);
    }
  });
});

test.each([0.05, 1])('moves of time step %s sample ψ²: in He⁺, ⟨r⟩ = 3/4 and ⟨1/r⟩ = 2', (timeStep) => {
  const ion = moleculeOf(resolveAtoms(atom('He')), 1, 0);
  const walk = new ElectronWalk(ion, new NodelessOrbital(ion), new Jastrow(ion, cuspCoefficients(ion)));
  const [walker, noise, tally, steps] = [new Float64Array(electronWidth(ion)), noiseOf(1), new Tally(), 200000];
  walk.start(walker, 0, noise);
  let [radius, inverse] = [0, 0];
  for (let step = 0; step < steps; step++) {
    walk.move(walker, 0, timeStep, noise, tally);
    const r = Math.hypot(...walker.subarray(POSITION, POSITION + 3));
    [radius, inverse] = [radius + r / steps, inverse + 1 / r / steps];
  }
  expect(Math.abs(radius / 0.75 - 1)).toBeLessThan(0.02);
  expect(Math.abs(inverse / 2 - 1)).toBeLessThan(0.02);
});
