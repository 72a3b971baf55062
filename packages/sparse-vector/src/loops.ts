import { wasmLoader } from '@ergode/numerics';
import { wasmBase64 } from './generated/wasm';

type Loop<Result = void> = (...addressesAndSizes: number[]) => Result;

/** The functions of `assembly/`, which documents their arguments. */
export interface Loops {
  readonly reindex: Loop;
  readonly find: Loop;
  readonly merge: Loop<number>;
  readonly listNonzero: Loop<number>;
  readonly moveToFront: Loop;
  readonly measure: Loop;
  readonly gatherSmall: Loop<number>;
  readonly scatterSmall: Loop;
  readonly screen: Loop<number>;
  readonly stage: Loop;
  readonly distribute: Loop;
  readonly findOwners: Loop;
}

export const instantiateLoops = wasmLoader<Loops>(wasmBase64);
