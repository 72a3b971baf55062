import { definePlugin } from '@ergode/kernel';
import { fri } from './eigenvalue/fri';
import { friExponential } from './exponential/fri-exponential';
import { fciqmc } from './fciqmc/fciqmc';
import { friSolve } from './solve/fri-solve';

export const friPlugin = definePlugin({ name: 'fri', components: [fri, fciqmc, friSolve, friExponential] });
