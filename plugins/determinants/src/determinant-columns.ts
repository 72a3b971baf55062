import { extremeDeterminants, sectorDimension } from '@ergode/fermions';
import {
  BATCH_SIZE,
  type ColumnEntries,
  type ColumnSampler,
  type Communicator,
  type DenseForm,
  type FermionIntegrals,
  InputError,
  type SparseColumns,
  type SpectrumEnd,
  type SpinSymmetry,
} from '@ergode/kernel';
import { wasmLoader } from '@ergode/numerics';
import { stringForm } from './dense/string-form';
import { wasmBase64 } from './generated/wasm';
import { buildHeatBath } from './heat-bath';
import { bitsPerSpin, encodeDeterminants, formatDeterminant, occupiedBits, parseDeterminant } from './keys';
import { buildMoveTables, claim, countMoves, type MoveCensus, type MoveTables, tableBytes } from './move-tables';
import { Moves } from './moves';
import { SpinSquared } from './spin-squared';

type Loops = Record<
  'setShape' | 'setMoves' | 'setHeatBath' | 'diagonal' | 'list' | 'sample',
  (...addressesAndSizes: number[]) => void
> & { workAreaBytes(lanes: number, electrons: number): number };

const instantiate = wasmLoader<Loops>(wasmBase64);

/** The sampler numbers the electrons and their pairs in 16 bits. */
const MOST_SAMPLED_ELECTRONS = 361;

/** The Hamiltonian between the Slater determinants of one sector. */
export class DeterminantColumns implements SparseColumns {
  readonly symmetric = true;
  readonly hamiltonian = true;
  readonly keyWords: number;
  readonly dimension: number;
  readonly unit: string | undefined;
  readonly maxColumnLength: number;
  readonly typicalColumnLength: number;
  readonly memory: number;
  readonly irrep: string | undefined;
  readonly spin: SpinSymmetry | undefined;
  readonly dense: DenseForm;

  private readonly half: number;
  private readonly reference: readonly number[];
  private readonly census: MoveCensus;
  private readonly tables: MoveTables;
  private readonly loops: Loops;
  /** This thread's part of the shared memory. */
  private readonly input: { readonly keys: Uint32Array; readonly draws: Uint32Array };
  private readonly output: ColumnEntries;
  private heatBath: ColumnSampler | undefined;

  constructor(
    readonly fermions: FermionIntegrals,
    private readonly communicator: Communicator,
  ) {
    const integrals = fermions;
    const half = (this.half = bitsPerSpin(integrals));
    const keyWords = (this.keyWords = half / 16);
    this.dimension = sectorDimension(integrals);
    this.unit = integrals.unit;
    this.irrep = irrepName(integrals);
    this.spin = integrals.restricted ? spinSymmetry(integrals, communicator) : undefined;
    this.dense = stringForm(integrals, communicator);

    const [lowest] = communicator.share(() => extremeDeterminants(integrals, 'lowest', 1));
    this.reference = occupiedBits(lowest, half);
    const moves = new Moves(integrals);
    this.census = communicator.share(() => countMoves(moves, half));
    this.memory = tableBytes(this.census, half);
    this.tables = communicator.share(() => buildMoveTables(moves, half, this.census, this.reference));
    this.maxColumnLength = longestColumn(this.census, this.reference.length, 2 * half);

    const { memory, groups, elements, targets, singleRows } = this.tables;
    const words = (length: number): Uint32Array => {
      const address = claim(memory, 4 * length);
      return new Uint32Array(memory.buffer, address, length);
    };
    // A rejected move is written one past the end.
    const entries = Math.max(BATCH_SIZE, this.maxColumnLength) + 1;
    const values = words(2 * entries);
    this.input = { keys: words(BATCH_SIZE * keyWords), draws: words(BATCH_SIZE) };
    this.output = {
      keys: words(entries * keyWords),
      values: new Float64Array(values.buffer, values.byteOffset, entries),
      ends: words(BATCH_SIZE),
    };
    this.loops = instantiate(memory);
    const workArea = claim(memory, this.loops.workAreaBytes(keyWords / 2, this.reference.length));
    this.loops.setShape(keyWords / 2, this.reference.length, workArea);
    this.loops.setMoves(groups, elements, targets, singleRows);
    this.typicalColumnLength = Math.max(1, this.lengthNear(encodeDeterminants([lowest], half)));
  }

  diagonal(keys: Uint32Array, out: Float64Array): void {
    const { values } = this.output;
    const count = this.accept(keys);
    const { pairEnergies } = this.tables;
    this.loops.diagonal(this.input.keys.byteOffset, count, pairEnergies, this.fermions.constant, values.byteOffset);
    out.set(values.subarray(0, count));
  }

  list(keys: Uint32Array): ColumnEntries {
    const { input, output } = this;
    const count = this.accept(keys);
    if (count > 1 && count * this.maxColumnLength > BATCH_SIZE) throw new RangeError('Too many columns in one batch.');
    this.loops.list(
      input.keys.byteOffset,
      count,
      output.keys.byteOffset,
      output.values.byteOffset,
      output.ends.byteOffset,
    );
    return output;
  }

  sampler(): ColumnSampler {
    if (this.heatBath) return this.heatBath;
    if (this.reference.length > MOST_SAMPLED_ELECTRONS) {
      throw new InputError(`Sampling works for at most ${MOST_SAMPLED_ELECTRONS} electrons.`);
    }
    // With no electron to pick, every column is empty.
    if (this.reference.length === 0) return (keys) => this.list(keys);
    const { input, output, loops, tables } = this;
    const { aliases, cells, cellBits, sources } = this.communicator.share(() =>
      buildHeatBath(tables, this.census, this.half, this.fermions.electrons, this.reference),
    );
    // Tells this thread of the pages that another has added.
    tables.memory.grow(0);
    loops.setHeatBath(aliases, cells, cellBits, sources);
    return (this.heatBath = (keys, draws, random) => {
      const count = this.accept(keys);
      let total = 0;
      for (let j = 0; j < count; j++) total += draws[j];
      if (total > BATCH_SIZE) throw new RangeError('Too many draws in one batch.');
      input.draws.set(draws);
      // prettier-ignore
      loops.sample(
        input.keys.byteOffset, count, input.draws.byteOffset, random.uint32(), random.uint32(),
        output.keys.byteOffset, output.values.byteOffset, output.ends.byteOffset,
      );
      return output;
    });
  }

  extremeStates(end: SpectrumEnd, count: number): Uint32Array {
    return encodeDeterminants(extremeDeterminants(this.fermions, end, count), this.half);
  }

  parseState(state: unknown): Uint32Array {
    return parseDeterminant(state, this.fermions);
  }

  formatState(key: Uint32Array): string {
    return formatDeterminant(key, this.fermions);
  }

  private accept(keys: Uint32Array): number {
    this.input.keys.set(keys);
    return keys.length / this.keyWords;
  }

  /** The longer of a column and that of its first neighbour. A closed shell's own column is unusually short. */
  private lengthNear(key: Uint32Array): number {
    const own = this.list(key).ends[0];
    return own === 0 ? 0 : Math.max(own, this.list(this.output.keys.slice(0, this.keyWords)).ends[0]);
  }
}

function irrepName({ irrep, irrepNames, orbitalIrreps: { alpha, beta } }: FermionIntegrals): string | undefined {
  if (irrepNames && irrepNames.length > 1) return irrepNames[irrep];
  return alpha.some(Boolean) || beta.some(Boolean) ? `irrep ${irrep + 1}` : undefined;
}

/** Turning a spin over moves no electron to another orbital, so every projection has the same irrep. */
function spinSymmetry(integrals: FermionIntegrals, communicator: Communicator): SpinSymmetry {
  const { alpha, beta } = integrals.electrons;
  const at = (twice: number): FermionIntegrals => ({
    ...integrals,
    electrons: { alpha: (alpha + beta + twice) / 2, beta: (alpha + beta - twice) / 2 },
  });
  let squared: SparseColumns | undefined;
  return {
    twiceProjection: alpha - beta,
    squared: () => (squared ??= new SpinSquared(integrals)),
    dimensionAt: (twice) => ((alpha + beta + twice) % 2 === 0 ? sectorDimension(at(twice)) : 0),
    sectorAt: (twice) => new DeterminantColumns(at(twice), communicator),
  };
}

/** A bound: every electron and every pair has one of the longest groups. */
function longestColumn({ lengths }: MoveCensus, electrons: number, bits: number): number {
  const longest = (groups: Uint32Array, count: number): number =>
    groups
      .sort()
      .subarray(groups.length - count)
      .reduce((sum, length) => sum + length, 0);
  const isSingle = (index: number): boolean => index % (bits + 1) === 0;
  const singles = lengths.filter((_, index) => isSingle(index));
  const pairs = lengths.filter((_, index) => !isSingle(index));
  return longest(singles, electrons) + longest(pairs, (electrons * (electrons - 1)) / 2);
}
