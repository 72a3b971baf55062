import { DEFAULT_CONVERGENCE } from '@ergode/gaussians';
import { defineOperator, type FermionIntegrals, fermionSystem } from '@ergode/kernel';
import { Calculation, gaussianMolecule } from './calculation';
import { moleculeOptions } from './options';

/** The electronic Hamiltonian of fixed nuclei, over canonical RHF or ROHF orbitals in ascending energy. */
export const molecule = defineOperator({
  name: 'molecule',
  summary: 'A Hamiltonian from a geometry and a Gaussian basis set',
  provides: [fermionSystem, gaussianMolecule],
  options: moleculeOptions,
  create(options, context) {
    const calculation = new Calculation(options, context);
    let shared: FermionIntegrals | undefined;
    const integrals = (): FermionIntegrals =>
      (shared ??= context.communicator.share(() => {
        calculation.memory(true);
        return calculation.solve(DEFAULT_CONVERGENCE).integrals();
      }));
    return { calculation, integrals };
  },
});
