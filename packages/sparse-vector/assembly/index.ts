export { gatherSmall, measure, scatterSmall } from './magnitudes';
export { distribute, findOwners, screen, stage } from './routing';
export { find, listNonzero, merge, moveToFront, reindex, touched } from './table';
