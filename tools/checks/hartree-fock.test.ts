import { test } from 'vitest';
import { expectPsi4Energy, psi4Systems } from '../../packages/gaussians/test/systems';

test.each(psi4Systems.map(({ name }) => name))("%s, turned and shifted, has Psi4's energy", expectPsi4Energy);
