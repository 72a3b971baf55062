/**
 * Gaussian basis sets, their integrals, and Hartree-Fock theory.
 *
 *     const molecule = prepareMolecule({ atoms, basis: resolveBasis(option, atoms.numbers), charge, multiplicity });
 *     const { coefficients, occupations } = hartreeFock(molecule);
 *
 * The coefficients refer to `molecule.shells`, which sit on `molecule.atoms`: the input's atoms, moved rigidly to
 * `molecule.frame`. `evaluateBasis` gives the functions at a point of that frame.
 */
export type { AngularFunction, Monomial } from './basis/angular';
export { type BasisOption, basisOption, resolveBasis } from './basis/option';
export { countFunctions, evaluateBasis, type Shell } from './basis/shells';
export { transformationBytes } from './integrals/contract';
export type { Matrix } from './matrix';
export { type Molecule, type MoleculeInput, prepareMolecule, requireMemory } from './molecule';
export { type ActiveSpace, orbitalIntegrals } from './orbital-integrals';
export { determinantIrrep } from './scf/determinant';
export type { Convergence } from './scf/diis';
export { Hamiltonian } from './scf/hamiltonian';
export { DEFAULT_CONVERGENCE, hartreeFock, type MeanField, type ScfOptions, solveScf } from './scf/solve';
export { findFrame, type Frame, toInputAxes } from './symmetry/frame';
export type { PointGroup } from './symmetry/point-groups';
