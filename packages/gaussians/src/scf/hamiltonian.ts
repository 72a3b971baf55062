import { coulombAndExchange } from '../integrals/contract';
import {
  coulombEngine,
  nuclearRepulsion,
  type OneElectronIntegrals,
  oneElectronIntegrals,
} from '../integrals/one-electron';
import { type Repulsion, repulsionIntegrals } from '../integrals/repulsion';
import { combine, entry, fromBasis, inBasis, type Matrix, tabulate } from '../matrix';
import { type Molecule, requireOrbitals } from '../molecule';
import { type AdaptedBasis, orthonormalised, shellImages } from '../symmetry/adapted';

/** A molecule's integrals, and the orthonormal basis in which the SCF works. */
export class Hamiltonian {
  readonly oneElectron: OneElectronIntegrals;
  readonly repulsion: Repulsion;
  readonly nuclearRepulsion: number;
  readonly basis: AdaptedBasis;
  /** Kinetic energy and attraction, in the orthonormal basis. */
  readonly core: Matrix;

  constructor(readonly molecule: Molecule) {
    const { atoms, shells, frame } = molecule;
    const engine = coulombEngine(shells, atoms);
    this.oneElectron = oneElectronIntegrals(shells, engine);
    this.basis = orthonormalised(molecule.adapted, this.oneElectron.overlap);
    requireOrbitals(molecule.electrons, this.basis.irreps.length, molecule.charge);
    this.core = this.project(combine([1, this.oneElectron.kinetic], [1, this.oneElectron.attraction]));
    this.nuclearRepulsion = nuclearRepulsion(atoms);
    this.repulsion = repulsionIntegrals(shells, engine, shellImages(shells, frame));
  }

  /** The totally symmetric part of an operator over the basis functions, in the orthonormal basis. */
  project(operator: Matrix): Matrix {
    const { vectors, irreps } = this.basis;
    const whole = inBasis(operator, vectors);
    return tabulate(whole.rows, whole.rows, (p, q) =>
      irreps[p] === irreps[q] ? (entry(whole, p, q) + entry(whole, q, p)) / 2 : 0,
    );
  }

  /**
   * J[D_α + D_β] − K[D_σ] for each spin σ. The densities are over the basis functions, and the potentials in the
   * orthonormal basis. One density stands for both spins.
   */
  potentialsOf(densities: readonly Matrix[]): Matrix[] {
    const parts = coulombAndExchange(this.repulsion, densities);
    const coulombs = parts.map(({ coulomb }) => [2 / parts.length, coulomb] as const);
    return parts.map(({ exchange }) => this.project(combine(...coulombs, [-1, exchange])));
  }

  /** The same for densities in the orthonormal basis. */
  potentials(densities: readonly Matrix[]): Matrix[] {
    return this.potentialsOf(densities.map((density) => fromBasis(density, this.basis.vectors)));
  }
}
