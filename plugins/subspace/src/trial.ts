import { type Context, InputError, type SparseBlock, type SparseColumns, type Trial } from '@ergode/kernel';
import {
  builtOnce,
  checkTrialBuilder,
  isTrialBuilder,
  resolveVector,
  selectedTrial,
  storedVector,
  type Target,
} from '@ergode/projector';
import { BLOCK_SIZE, solveBlock } from './block-trial';
import { joinBlocks, orthonormal } from './blocks';
import type { SubspaceOptions } from './options';

export interface TrialVectors {
  /** Orthonormal. Beyond the wanted states it may have one more column, which shows how near the next level is. */
  readonly trial: SparseBlock;
  readonly start: SparseBlock;
}

export interface TrialSource {
  readonly size: number;
  vectors(operator: SparseColumns): TrialVectors;
}

function fromList(
  given: Exclude<SubspaceOptions['trial'], Trial | undefined>,
  states: number,
  operator: SparseColumns,
): TrialSource {
  if (given.length !== states) {
    throw new InputError(`There are ${given.length} trial vectors for ${states} states.`, { option: 'trial' });
  }
  const blocks = given.map((each, c) =>
    storedVector(resolveVector(each, operator, `trial.${c}`), operator, `trial.${c}`),
  );
  const trial = orthonormal(joinBlocks(blocks, operator.keyWords));
  return { size: trial.count, vectors: () => ({ trial, start: trial }) };
}

/** Checks the `trial` option now, and builds the vectors when they are first asked for. */
export function chooseTrial(
  options: SubspaceOptions,
  { operator, which, split }: Target,
  context: Context,
): TrialSource {
  const { trial: given, states } = options;
  if (given && !isTrialBuilder(given)) return fromList(given, states, operator);
  if (given) checkTrialBuilder(operator);
  if (which === 'dominant' || !operator.symmetric) {
    if (given) {
      throw new InputError(
        'This trial builds vectors at one end of the spectrum, but the dominant eigenvalues may lie at both.',
        {
          option: 'trial',
          hint: 'Set "which" to lowest or highest, or leave "trial" out.',
        },
      );
    }
    return {
      size: BLOCK_SIZE,
      vectors(stepped) {
        const { left, right } = solveBlock(stepped, states, which, context.random('trial'));
        return { trial: orthonormal(left), start: right };
      },
    };
  }
  const chosen = given ?? selectedTrial(context);
  // A split operator differs from one time step to another, so the rungs of a ladder cannot share its trial.
  const builder = split ? chosen : builtOnce(chosen);
  const size = builder.size(operator);
  const above = options.totalSpin === undefined ? 0 : (operator.spin?.dimensionAt(2 * options.totalSpin + 2) ?? 0);
  const spare = +(states > 1 && states < Math.min(size, operator.dimension - above));
  if (size < states) {
    throw new InputError(`This trial has ${size} ${size === 1 ? 'state' : 'states'}, too few for ${states} vectors.`, {
      option: 'trial',
      hint: 'Use "selected-ci" with a larger "size".',
    });
  }
  return {
    size,
    vectors(stepped) {
      const trial = builder.build(stepped, states + spare, which);
      return { trial, start: { ...trial, columns: trial.columns.slice(0, states) } };
    },
  };
}
