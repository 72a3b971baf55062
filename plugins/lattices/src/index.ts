import { definePlugin } from '@ergode/kernel';
import { heisenberg } from './heisenberg';
import { hubbard } from './hubbard';
import { isingTransfer } from './ising-transfer';

export const latticesPlugin = definePlugin({ name: 'lattices', components: [hubbard, heisenberg, isingTransfer] });
