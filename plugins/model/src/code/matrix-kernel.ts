import { WASM_PAGE, wasmLoader } from '@ergode/numerics';
import { wasmBase64 } from '../generated/wasm';

type Product = (matrix: number, panels: number, columns: number, vector: number, out: number) => void;

const instantiate = wasmLoader<{ multiply: Product; multiplyTransposed: Product }>(wasmBase64);
const PANEL = 16;

/** A linear map between fixed buffers. */
export interface Kernel {
  readonly input: Float64Array;
  readonly output: Float64Array;
  readonly inputAdjoint: Float64Array;
  readonly outputAdjoint: Float64Array;
  readonly bytes: number;
  forward(): void;
  /** Overwrites `inputAdjoint`, and clears `outputAdjoint`. */
  backward(): void;
}

/** Below this a plain loop is as fast, and above it addresses would pass 2 GiB. */
export function suitsKernel(rows: number, columns: number): boolean {
  return rows >= PANEL / 2 && rows * columns >= 64 && (rows + PANEL) * (columns + 3) < 2 ** 28;
}

/** Multiplies by a fixed matrix, given row by row, with SIMD. */
export function matrixKernel(values: Float64Array, rows: number, columns: number): Kernel {
  const panels = Math.ceil(rows / PANEL);
  const height = panels * PANEL;
  const lengths = [height * columns, height, height, 2 * columns, columns];
  const bytes = 8 * lengths.reduce((sum, length) => sum + length);
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / WASM_PAGE) });
  let used = 0;
  const [matrix, output, outputAdjoint, inputAdjoint, input] = lengths.map(
    (length) => new Float64Array(memory.buffer, 8 * ((used += length) - length), length),
  );
  for (let i = 0; i < rows; i++) {
    const start = (i - (i % PANEL)) * columns + (i % PANEL);
    for (let j = 0; j < columns; j++) matrix[start + j * PANEL] = values[i * columns + j];
  }
  const { multiply, multiplyTransposed } = instantiate(memory);
  const [x, y, dx, dy] = [input, output, inputAdjoint, outputAdjoint].map(({ byteOffset }) => byteOffset);
  return {
    input,
    output,
    inputAdjoint,
    outputAdjoint,
    bytes,
    forward: () => multiply(0, panels, columns, x, y),
    backward: () => multiplyTransposed(0, panels, columns, dy, dx),
  };
}
