import { definePlugin } from '@ergode/kernel';
import { hartreeFock } from './hartree-fock';
import { molecule } from './molecule';

export { hartreeFock, molecule };

export const moleculePlugin = definePlugin({ name: 'molecule', components: [molecule, hartreeFock] });
