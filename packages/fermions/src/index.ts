export { determinantEnergy, determinantIrrep, type Occupation, pairIndex } from './determinant';
export { extremeDeterminants, referenceDeterminant } from './extreme-determinants';
export { freezeCore } from './freeze-core';
export { hartreeFockIrrep } from './hartree-fock-irrep';
export { sectorDimension } from './sector';
