import { componentDefiner, type Kind } from '../component';

/** Operators have no interface in common. Each ability, such as `sparseColumns`, is a capability. */
export const operatorKind: Kind = { name: 'operator', summary: 'A matrix, a Hamiltonian or a random process' };

export const defineOperator = componentDefiner(operatorKind);
