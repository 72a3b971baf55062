import {
  BATCH_SIZE,
  type ColumnEntries,
  type ColumnSampler,
  type Communicator,
  InputError,
  type SparseColumns,
  type SpectrumEnd,
} from '@ergode/kernel';
import { buildAliasTable } from '@ergode/numerics';
import { type OffDiagonal, sharedFloats, sharedIndices, storageBytes, type StoredMatrix } from './stored-matrix';

/** One alias table for each column, laid out like the entries, and the 1-norm of each column. */
interface SamplingTables {
  readonly cutoffs: Float64Array;
  readonly aliases: Uint32Array;
  readonly norms: Float64Array;
}

function buildSamplingTables({ starts, values }: OffDiagonal): SamplingTables {
  const cutoffs = sharedFloats(values.length);
  const aliases = sharedIndices(values.length);
  const norms = sharedFloats(starts.length - 1);
  for (let k = 0; k < values.length; k++) cutoffs[k] = Math.abs(values[k]);
  for (let column = 0; column < norms.length; column++) {
    const weights = cutoffs.subarray(starts[column], starts[column + 1]);
    norms[column] = buildAliasTable(weights, weights, aliases.subarray(starts[column], starts[column + 1]));
  }
  return { cutoffs, aliases, norms };
}

/** `batch`, or a larger one if that is too small. High key words stay 0, since a dimension fits in the low one. */
function withRoom(batch: ColumnEntries | undefined, columns: number, entries: number): ColumnEntries {
  if (batch && batch.ends.length >= columns && batch.values.length >= entries) return batch;
  const length = Math.max(BATCH_SIZE, entries);
  return {
    keys: new Uint32Array(2 * length),
    values: new Float64Array(length),
    ends: new Uint32Array(Math.max(BATCH_SIZE, columns)),
  };
}

export class MatrixColumns implements SparseColumns {
  readonly keyWords = 2;
  readonly indexed = true;
  readonly hamiltonian = false;
  readonly dimension: number;
  readonly symmetric: boolean;
  readonly maxColumnLength: number;
  readonly typicalColumnLength: number;
  readonly spectrum: Record<SpectrumEnd, number>;
  readonly memory: number;
  private listed?: ColumnEntries;
  private tables?: SamplingTables;

  constructor(
    private readonly stored: StoredMatrix,
    private readonly communicator: Communicator,
  ) {
    this.dimension = stored.diagonal.length;
    this.symmetric = stored.symmetric;
    this.maxColumnLength = stored.maxColumnLength;
    this.typicalColumnLength = Math.max(1, Math.round(stored.values.length / this.dimension));
    this.spectrum = stored.spectrum;
    this.memory = storageBytes(this.dimension, stored.values.length);
  }

  diagonal(keys: Uint32Array, out: Float64Array): void {
    const { diagonal } = this.stored;
    for (let j = 0; 2 * j < keys.length; j++) out[j] = diagonal[keys[2 * j]];
  }

  list(keys: Uint32Array): ColumnEntries {
    const { starts, rows, values } = this.stored;
    const columns = keys.length / 2;
    let entries = 0;
    for (let j = 0; j < columns; j++) entries += starts[keys[2 * j] + 1] - starts[keys[2 * j]];
    const batch = (this.listed = withRoom(this.listed, columns, entries));
    for (let j = 0, at = 0; j < columns; j++) {
      for (let k = starts[keys[2 * j]], end = starts[keys[2 * j] + 1]; k < end; k++, at++) {
        batch.keys[2 * at] = rows[k];
        batch.values[at] = values[k];
      }
      batch.ends[j] = at;
    }
    return batch;
  }

  /** Draws an entry with probability |entry| / norm, so the entry over its probability is ± norm. */
  sampler(): ColumnSampler {
    const { starts, rows, values } = this.stored;
    const { cutoffs, aliases, norms } = (this.tables ??= this.communicator.share(() =>
      buildSamplingTables(this.stored),
    ));
    let drawn: ColumnEntries | undefined;
    return (keys, draws, random) => {
      const columns = keys.length / 2;
      let entries = 0;
      for (let j = 0; j < columns; j++) entries += draws[j];
      const batch = (drawn = withRoom(drawn, columns, entries));
      for (let j = 0, at = 0; j < columns; j++) {
        const column = keys[2 * j];
        const start = starts[column];
        const length = starts[column + 1] - start;
        for (let left = length > 0 ? draws[j] : 0; left > 0; left--, at++) {
          // The whole part picks the slot, and the fraction is a uniform number of its own.
          const point = random.uniform() * length;
          const slot = Math.floor(point);
          const k = start + (point - slot < cutoffs[start + slot] ? slot : aliases[start + slot]);
          batch.keys[2 * at] = rows[k];
          batch.values[at] = values[k] < 0 ? -norms[column] : norms[column];
        }
        batch.ends[j] = at;
      }
      return batch;
    };
  }

  /** Ties go to the earlier state. */
  extremeStates(end: SpectrumEnd, count: number): Uint32Array {
    const ranks = this.stored.diagonal.map((value) => (end === 'lowest' ? value : -value));
    const size = Math.min(count, this.dimension);
    const last = ranks.toSorted()[size - 1];
    const states: number[] = [];
    for (let state = 0; state < ranks.length; state++) if (ranks[state] < last) states.push(state);
    states.sort((a, b) => ranks[a] - ranks[b]);
    for (let state = 0; states.length < size; state++) if (ranks[state] === last) states.push(state);
    return Uint32Array.from(states.flatMap((state) => [state, 0]));
  }

  parseState(state: unknown): Uint32Array {
    const index = typeof state === 'string' && /^\d+$/.test(state) ? Number(state) : state;
    if (typeof index !== 'number' || !Number.isInteger(index) || index < 0 || index >= this.dimension) {
      throw new InputError(
        `A state of this matrix is a whole number from 0 to ${this.dimension - 1}, not ${JSON.stringify(state)}.`,
      );
    }
    return Uint32Array.of(index, 0);
  }

  formatState(key: Uint32Array): string {
    return String(key[0]);
  }
}
