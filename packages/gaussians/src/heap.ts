import { WASM_PAGE, wasmLoader } from '@ergode/numerics';
import { wasmBase64 } from './generated/wasm';

/** The functions of assembly/, which explains their arguments. */
interface Loops {
  tabulateBoys(address: number, highest: number): void;
  boys(order: number, x: number, out: number): void;
  setHermiteTables(...addresses: number[]): void;
  quartet(out: number, bra: number, ket: number, cutoff: number): void;
  addRowToFock(
    row: number,
    size: number,
    i: number,
    j: number,
    d: number,
    coulomb: number,
    exchange: number,
    width: number,
  ): void;
  multiply(
    c: number,
    a: number,
    aRow: number,
    aStep: number,
    b: number,
    rows: number,
    depth: number,
    width: number,
  ): void;
  congruence(
    out: number,
    triangle: number,
    size: number,
    c: number,
    count: number,
    width: number,
    scratch: number,
  ): void;
}

const instantiate = wasmLoader<Loops>(wasmBase64);

/** The module's own constants lie below this address. */
const START = 8192;

/** Rows in WebAssembly memory have an even length, for loops that take two numbers at a time. */
export const even = (length: number): number => length + (length & 1);

/** A WebAssembly memory that is handed out from the bottom up, and the loops that work on it. */
export class Heap {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private top = START;
  readonly loops = instantiate(this.memory);
  /** The whole memory. Reserving may replace both views. */
  doubles = new Float64Array(this.memory.buffer);
  integers = new Uint32Array(this.memory.buffer);

  /** The byte address of room for `count` doubles. */
  reserve(count: number): number {
    const address = this.top;
    this.top += 8 * even(Math.ceil(count));
    // A margin lets a loop read a little past its last row.
    if (this.top + 64 > this.doubles.byteLength) {
      this.memory.grow(Math.ceil((1.25 * this.top + 64 - this.doubles.byteLength) / WASM_PAGE));
      this.doubles = new Float64Array(this.memory.buffer);
      this.integers = new Uint32Array(this.memory.buffer);
    }
    return address;
  }

  store(values: Float64Array | readonly number[]): number {
    const address = this.reserve(values.length);
    this.doubles.set(values, address / 8);
    return address;
  }

  storeIntegers(values: Uint32Array | readonly number[]): number {
    const address = this.reserve(values.length / 2);
    this.integers.set(values, address / 4);
    return address;
  }

  /** Stores a matrix with its rows padded to an even length. */
  storeRows(values: Float64Array, columns: number): number {
    if (columns % 2 === 0) return this.store(values);
    const rows = values.length / columns;
    const address = this.reserve(rows * (columns + 1));
    for (let i = 0, at = address / 8; i < rows; i++) {
      for (let j = 0; j < columns; j++) this.doubles[at++] = values[i * columns + j];
      this.doubles[at++] = 0;
    }
    return address;
  }

  /** Copies out a matrix whose rows are padded to an even length. */
  readRows(address: number, rows: number, columns: number): Float64Array {
    const values = new Float64Array(rows * columns);
    for (let i = 0; i < rows; i++) {
      const start = address / 8 + i * even(columns);
      for (let j = 0; j < columns; j++) values[i * columns + j] = this.doubles[start + j];
    }
    return values;
  }

  /** Frees everything. What is reserved afterwards is not zeroed. */
  clear(): void {
    this.top = START;
  }
}
