// Memory holds a table from address 0, the totals of `measure`, and then a vector of `groups` times four entries,
// padded with zeros. A byte of marks for each group follows the vector.
export { measure, prepare } from './vector';
export { seed } from './random';
export { pivotal, rounding, systematic } from './samplers';
