export { determinantEnergy, determinantIrrep, type Occupation, pairIndex } from './determinant';
export { extremeDeterminants, referenceDeterminant } from './extreme-determinants';
export { freezeCore } from './freeze-core';
export { sectorDimension } from './sector';
