export { determinantEnergy, determinantIrrep, fockDiagonal, type Occupation, pairIndex } from './determinant';
export { extremeDeterminants, referenceDeterminant } from './extreme-determinants';
export { freezeCore } from './freeze-core';
export { hartreeFockIrrep } from './hartree-fock-irrep';
export { listSector, sectorDimension } from './sector';
