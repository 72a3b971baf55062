import { defineCapability } from '../capability';
import type { DenseForm } from './dense';
import type { FermionIntegrals } from './fermions';
import type { Random } from './random';

/**
 * The most keys in one call, and the most entries that it may ask for: the sum of the draws, or the number of columns
 * times `maxColumnLength`. One column alone may be longer.
 */
export const BATCH_SIZE = 16384;

/** Off-diagonal entries of a batch of columns. The arrays may be longer than needed, and last until the next call. */
export interface ColumnEntries {
  /** The row of each entry. */
  readonly keys: Uint32Array;
  readonly values: Float64Array;
  /** Column j owns the entries from `ends[j - 1]` (or 0) up to `ends[j]`. A row may repeat. */
  readonly ends: Uint32Array;
}

/**
 * Draws `draws[j]` off-diagonal entries of column j without listing it, each divided by its probability.
 * A draw may give no entry. The expected sum of a column's entries is `draws[j]` times that column.
 */
export type ColumnSampler = (keys: Uint32Array, draws: Uint32Array, random: Random) => ColumnEntries;

export type SpectrumEnd = 'lowest' | 'highest';

/** The total spin S of a Hamiltonian that conserves it. Spins are doubled, so that they are whole numbers. */
export interface SpinSymmetry {
  /** N↑ − N↓ in the operator's sector. */
  readonly twiceProjection: number;
  /** S², among the operator's own keys. It has a sampler. */
  squared(): SparseColumns;
  /** The dimension that the sector would have with another N↑ − N↓, which may be 0. */
  dimensionAt(twiceProjection: number): number;
  /** The same Hamiltonian with another N↑ − N↓, where it has states. Every rank calls it together. */
  sectorAt(twiceProjection: number): SparseColumns;
}

/** A vector given by a rule: it writes the entry of each key. */
export type StateFunction = (keys: Uint32Array, out: Float64Array) => void;

/** What an operator asks of a power iteration, where a plain matrix's defaults would not suit it. */
export interface IterationAdvice {
  /** The default start, or `required` if the start picks the sector. A required start is the default trial too. */
  readonly start?: SparseBlock | 'required';
  /** Further results, by name: each is Σ f(state) v(state) / Σ v(state) over the eigenvector v. */
  readonly averages?: Readonly<Record<string, StateFunction>>;
  /** For an operator L too stiff for I + εL. Its highest eigenvalue comes from a propagator K ≈ exp(εL). */
  readonly splitting?: {
    readonly defaultTimeStep: number;
    /** (K − I) / ε, among the same keys. */
    generator(timeStep: number): SparseColumns;
  };
}

/** A real square matrix, perhaps too large to index, whose rows and columns are named by keys. */
export interface SparseColumns {
  /** 32-bit words in one key: an even number. An array of keys holds them end to end. */
  readonly keyWords: number;
  /** Rounded above 2^53. */
  readonly dimension: number;
  readonly symmetric: boolean;
  /** A Hamiltonian is symmetric, and its lowest eigenvalue is reported as `energy`. */
  readonly hamiltonian: boolean;
  readonly unit?: string;
  /** No column has more off-diagonal entries. */
  readonly maxColumnLength: number;
  /** The off-diagonal entries of a usual column, at least 1. */
  readonly typicalColumnLength: number;
  /** Bounds on the real parts of the eigenvalues. A matrix that is not symmetric needs them for a time step. */
  readonly spectrum?: Readonly<Record<SpectrumEnd, number>>;
  /** The states are the numbers from 0 to `dimension - 1`, and a key is that number: low word, then high word. */
  readonly indexed?: boolean;
  /** The bytes of the tables that the operator holds, or will build. Threads share them. */
  readonly memory?: number;
  /** The name of the irrep that all its states share, such as `B1u`. */
  readonly irrep?: string;
  readonly spin?: SpinSymmetry;
  readonly advice?: IterationAdvice;
  /** If the states are determinants, the integrals behind the matrix. A state is then written as in `"22ud00"`. */
  readonly fermions?: FermionIntegrals;
  readonly dense?: DenseForm;

  /** Writes the diagonal element of each key. */
  diagonal(keys: Uint32Array, out: Float64Array): void;
  list(keys: Uint32Array): ColumnEntries;
  /** Builds the sampling tables. Every rank calls it together. */
  sampler?(): ColumnSampler;
  /** From 1 to `count` distinct states whose diagonal is near one end, the most extreme first. */
  extremeStates(end: SpectrumEnd, count: number): Uint32Array;
  /** The key of a state as an experiment writes it. Throws an `InputError` for anything else. */
  parseState(state: unknown): Uint32Array;
  /** A state as `parseState` reads it. */
  formatState(key: Uint32Array): string;
}

export const sparseColumns = defineCapability<SparseColumns>('sparse-columns', 'list the entries of a column by key');

/** Vectors that share their keys. The arrays may be longer than `count` needs. */
export interface SparseBlock {
  count: number;
  keys: Uint32Array;
  /** One array for each vector. */
  columns: Float64Array[];
}
