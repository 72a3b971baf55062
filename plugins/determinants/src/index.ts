import { defineAdapter, definePlugin, fermionSystem, sparseColumns } from '@ergode/kernel';
import { DeterminantColumns } from './determinant-columns';

/** Turns anything that gives fermion integrals into the full CI matrix of its sector. */
export const determinantsPlugin = definePlugin({
  name: 'determinants',
  adapters: [
    defineAdapter({
      from: fermionSystem,
      to: sparseColumns,
      adapt: (system, context) => new DeterminantColumns(system.integrals(), context.communicator),
    }),
  ],
});
