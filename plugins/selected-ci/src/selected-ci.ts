import { type Context, defineMethod, InputError, type Method, type Results, slot, sparseColumns } from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import {
  levelResults,
  mergeEnds,
  placeLevels,
  reachOf,
  valueName,
  wantedLevelOptions,
  STOCHASTIC_OPTIONS,
} from '@ergode/projector';
import { spawnMemory, Table } from '@ergode/sparse-vector';
import { z } from 'zod';
import {
  type Level,
  levelsOf,
  Rounds,
  roundSizes,
  type SelectionProblem,
  type SelectionState,
  SPARE_ROOTS,
} from './rounds';
import { BATCH_BYTES, batchShards } from './second-order';
import { basisSize } from './variational';

/** With a heavier first-order vector, third-order terms are not small beside the correction. */
const MOST_WEIGHT = 0.1;

function memoryOf({ operator, size, states }: SelectionProblem, threads: number): number {
  const { keyWords, typicalColumnLength } = operator;
  const roots = states + SPARE_ROOTS;
  const entryBytes = Table.bytesPerEntry(keyWords, roots);
  const batch = Math.min(reachOf(operator, size), BATCH_BYTES / entryBytes);
  const matrix = 12 * size * Math.min(size, 10 + typicalColumnLength / 4);
  const vectors = size * (16 * basisSize(roots) + 3 * threads * entryBytes);
  const inFlight = spawnMemory(size * typicalColumnLength, batchShards(batch), keyWords, roots);
  return (operator.memory ?? 0) + matrix + vectors + batch * entryBytes + inFlight;
}

function warnOfDoubts({ totalSpin }: SelectionProblem, levels: readonly Level[], context: Context): void {
  levels.forEach(({ weight, spinSquared = 0 }, level) => {
    if (weight > MOST_WEIGHT) {
      context.warn(
        `The correction of level ${level} cannot be trusted: the states outside the selection have a weight of ` +
          `${weight.toPrecision(2)}, against 1 for those in it. Raise "size".`,
      );
    }
    // Half way to the next spin.
    if (totalSpin !== undefined && spinSquared > (totalSpin + 1) ** 2) {
      context.warn(
        `Level ${level} has ⟨S²⟩ = ${spinSquared.toPrecision(3)}, far from a spin of ${totalSpin}. Raise "size".`,
      );
    }
  });
}

function resultsOf({ operator }: SelectionProblem, levels: readonly Level[]): Results {
  const { unit, hamiltonian, spin } = operator;
  const noun = hamiltonian ? 'Energy' : 'Eigenvalue';
  const table = 'corrections';
  return {
    ...levelResults(operator, {
      values: levels.map(({ value }) => value),
      note: 'Includes the second-order correction, and is typically off by up to a fifth of it.',
      spinSquared: spin && levels.map(({ spinSquared = 0 }) => spinSquared),
      vectors: levels.map(({ vector }) => vector),
    }),
    [`variational${noun}`]: { value: levels.map(({ value, correction }) => value - correction), unit, table },
    correction: { value: levels.map(({ correction }) => correction), unit, table },
    [`extrapolated${noun}`]: { value: levels.map(({ extrapolated }) => extrapolated), unit, table },
    size: { value: levels[0].vector.count, detail: true },
  };
}

/** Exact eigenvectors among the states that matter most, and the Epstein-Nesbet correction from all the others. */
export const selectedCi = defineMethod({
  name: 'selected-ci',
  summary: 'Near-exact lowest energies from a selection of states and a second-order correction',
  cite: [REFERENCES.huron1973],
  parallel: true,
  ignores: STOCHASTIC_OPTIONS,
  options: z.strictObject({
    operator: slot('operator', sparseColumns).describe('The Hamiltonian, or a symmetric matrix'),
    size: z.int().positive().default(20000).describe('States to select, for all the levels together'),
    ...wantedLevelOptions,
  }),
  adjustable: () => [],
  create(options, context): Method<SelectionState> {
    const { states, totalSpin } = options;
    const { sector: operator, ends } = placeLevels(options, 'selected-ci');
    if (options.size < states) {
      throw new InputError(`A selection of ${options.size} cannot hold ${states} states.`, { option: 'size' });
    }
    const problem = { operator, ends, states, totalSpin, size: Math.min(options.size, operator.dimension) };
    const rounds = new Rounds(problem, context);
    const name = valueName(operator);

    return {
      memory: memoryOf(problem, context.communicator.size),
      init: () => rounds.begin(),
      step(state) {
        const { value, correction, size } = rounds.advance(state);
        return { [name]: value, correction, size };
      },
      progress({ found, steps }) {
        const done = found.length === ends.length;
        return {
          done,
          step: steps,
          total: done ? steps : Math.max(steps + 1, ends.length * roundSizes(problem).length),
        };
      },
      runningEstimate: ({ history }) =>
        history.length > 0 ? { name, value: history[history.length - 1][0].value, unit: operator.unit } : undefined,
      canStop: () => false,
      result({ found }) {
        const levels = mergeEnds(found.map(levelsOf));
        warnOfDoubts(problem, levels, context);
        return { ...resultsOf(problem, levels), dimension: { value: options.operator.dimension, detail: true } };
      },
    };
  },
});
