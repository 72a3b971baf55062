export { boys, tabulateBoys } from './boys';
export { addRowToFock } from './fock';
export { congruence, multiply } from './products';
export { quartet, setHermiteTables } from './quartet';
