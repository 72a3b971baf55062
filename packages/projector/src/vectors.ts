import { readVector } from '@ergode/formats';
import { InputError, inputFile, type SparseBlock, type SparseColumns } from '@ergode/kernel';
import { createBlock, type PiecewiseBlock } from '@ergode/sparse-vector';
import { z } from 'zod';

/** A vector as an experiment writes it. */
export const vectorOption = z.union([
  z.literal('ones'),
  z.array(z.number()),
  z.strictObject({ file: inputFile() }),
  z.strictObject({ entries: z.array(z.tuple([z.unknown(), z.number()])).min(1) }),
]);

export type VectorOption = z.output<typeof vectorOption>;

/** The vector of all ones is never stored unless an iteration starts from it. */
export type GivenVector = SparseBlock | 'ones';

/** The most entries for which `ones` is written out. */
const MOST_ONES = 2 ** 26;
const ONES_PER_PIECE = 2 ** 20;

/** @param option The option's path, for messages. */
export function resolveVector(given: VectorOption, operator: SparseColumns, option: string): GivenVector {
  if (given === 'ones') return given;
  const block =
    'entries' in given && !Array.isArray(given)
      ? fromEntries(given.entries, operator, option)
      : fromList(Array.isArray(given) ? given : readVector(given.file), operator, option);
  if (block.columns[0].every((value) => value === 0)) throw new InputError('This vector is zero.', { option });
  return block;
}

export function storedVector(vector: GivenVector, operator: SparseColumns, option: string): SparseBlock {
  if (vector !== 'ones') return vector;
  if (!operator.indexed || operator.dimension > MOST_ONES) {
    throw new InputError(`The iteration cannot start from "ones": that would list all ${operator.dimension} states.`, {
      option,
      hint: 'Give "start" a few states, as { entries: [[STATE, 1]] }.',
    });
  }
  return allOnes(operator);
}

/** In pieces, so that a rank stores only its own shards. */
function allOnes({ dimension, keyWords }: SparseColumns): PiecewiseBlock {
  const ones = (first: number, end: number): SparseBlock => {
    const block = createBlock(keyWords, 1, end - first);
    for (let i = 0; i < block.count; i++) block.keys[i * keyWords] = first + i;
    block.columns[0].fill(1);
    return block;
  };
  let whole: SparseBlock | undefined;
  return {
    count: dimension,
    get keys() {
      return (whole ??= ones(0, dimension)).keys;
    },
    get columns() {
      return (whole ??= ones(0, dimension)).columns;
    },
    *pieces() {
      for (let at = 0; at < dimension; at += ONES_PER_PIECE) yield ones(at, Math.min(dimension, at + ONES_PER_PIECE));
    },
  };
}

function fromList(values: ArrayLike<number>, operator: SparseColumns, option: string): SparseBlock {
  if (!operator.indexed) {
    throw new InputError("This operator's states have no numbers, so a list of values cannot be matched to them.", {
      option,
      hint: `Name the states, as { entries: [["${operator.formatState(operator.extremeStates('lowest', 1))}", 1]] }.`,
    });
  }
  if (values.length !== operator.dimension) {
    throw new InputError(
      `This vector has ${values.length} entries, but the operator has ${operator.dimension} states.`,
      { option },
    );
  }
  const block = createBlock(operator.keyWords, 1, values.length);
  block.count = 0;
  for (let state = 0; state < values.length; state++) {
    if (values[state] === 0) continue;
    block.keys[block.count * operator.keyWords] = state;
    block.columns[0][block.count++] = values[state];
  }
  return block;
}

function fromEntries(entries: readonly [unknown, number][], operator: SparseColumns, option: string): SparseBlock {
  const block = createBlock(operator.keyWords, 1, entries.length);
  const seen = new Set<string>();
  entries.forEach(([state, value], index) => {
    const place = `${option}.entries.${index}`;
    let key: Uint32Array;
    try {
      key = operator.parseState(state);
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, { ...error.location, option: place }) : error;
    }
    if (seen.has(key.join()))
      throw new InputError(`The state ${JSON.stringify(state)} is listed twice.`, { option: place });
    seen.add(key.join());
    block.keys.set(key, index * operator.keyWords);
    block.columns[0][index] = value;
  });
  return block;
}
