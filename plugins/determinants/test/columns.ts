import { type FermionIntegrals, serialCommunicator, type SparseColumns } from '@ergode/kernel';
import { DeterminantColumns } from '../src/determinant-columns';

export const columnsOf = (integrals: FermionIntegrals): SparseColumns =>
  new DeterminantColumns(integrals, serialCommunicator);
