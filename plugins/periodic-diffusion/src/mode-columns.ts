import {
  type ColumnEntries,
  InputError,
  type IterationAdvice,
  type SparseColumns,
  type SpectrumEnd,
} from '@ergode/kernel';
import { entryBuffer } from '@ergode/projector';
import type { Harmonic } from './potential';

export interface Diffusion {
  readonly coordinates: number;
  /** Wave numbers have magnitudes below this. */
  readonly modes: number;
  readonly adjoint: boolean;
  readonly potential: readonly Harmonic[];
}

const PI_SQUARED = Math.PI ** 2;

function wavesOf(keys: Uint32Array): Int16Array {
  return new Int16Array(keys.buffer, keys.byteOffset, 2 * keys.length);
}

/**
 * L = Δ − ∇V·∇ among the modes exp(iπ α·x), or its adjoint. Its diagonal is D = −π² |α|², and the rest is
 * A[α + q, α] = π² (q·α) V_q. With a time step ε it is instead (K − I) / ε, for K = exp(εD/2) (I + εA) exp(εD/2).
 * Lim and Weare (2017), (49) and (51). A key holds α as 16-bit numbers.
 */
export class ModeColumns implements SparseColumns {
  readonly symmetric = false;
  readonly hamiltonian = false;
  readonly keyWords: number;
  readonly dimension: number;
  readonly maxColumnLength: number;
  readonly typicalColumnLength: number;
  readonly spectrum: Record<SpectrumEnd, number>;
  readonly advice: IterationAdvice;
  private readonly waves: Int16Array;
  private readonly output: ColumnEntries;

  constructor(
    private readonly diffusion: Diffusion,
    private readonly timeStep: number = 0,
  ) {
    const { coordinates, modes, adjoint, potential } = diffusion;
    this.keyWords = 2 * Math.ceil(coordinates / 4);
    this.dimension = (2 * modes - 1) ** coordinates - +!adjoint;
    this.maxColumnLength = potential.length;
    this.typicalColumnLength = Math.max(1, potential.length);
    this.waves = Int16Array.from(potential.flatMap(({ wave }) => wave));
    this.output = entryBuffer(this.keyWords, potential.length);
    const drift = potential.reduce(
      (sum, { wave, coefficient }) => sum + Math.abs(coefficient) * Math.hypot(...wave),
      0,
    );
    const longest = Math.sqrt(coordinates) * (modes - 1);
    this.spectrum = { lowest: -PI_SQUARED * longest * (longest + drift), highest: 0 };
    this.advice = {
      start: 'required',
      splitting: { defaultTimeStep: 1e-3, generator: (step) => new ModeColumns(diffusion, step) },
    };
  }

  diagonal(keys: Uint32Array, out: Float64Array): void {
    const { timeStep } = this;
    const waves = wavesOf(keys);
    for (let j = 0, at = 0; at < waves.length; j++, at += 2 * this.keyWords) {
      const decay = -PI_SQUARED * this.squareAt(waves, at);
      out[j] = timeStep > 0 ? Math.expm1(timeStep * decay) / timeStep : decay;
    }
  }

  list(keys: Uint32Array): ColumnEntries {
    const { waves, output, timeStep } = this;
    const { coordinates, modes, adjoint, potential } = this.diffusion;
    const [columns, rows, stride] = [wavesOf(keys), wavesOf(output.keys), 2 * this.keyWords];
    let count = 0;
    for (let j = 0, at = 0; at < columns.length; j++, at += stride) {
      const own = this.squareAt(columns, at);
      for (let term = 0; term < potential.length; term++) {
        let [square, slope, largest] = [0, 0, 0];
        for (let i = 0; i < coordinates; i++) {
          const q = waves[term * coordinates + i];
          const next = columns[at + i] + q;
          rows[count * stride + i] = next;
          square += next * next;
          slope += adjoint ? -q * next : q * columns[at + i];
          largest = Math.max(largest, Math.abs(next));
        }
        // Nothing reaches the zero mode: L's is removed, and the adjoint's row is empty.
        if (slope === 0 || square === 0 || largest >= modes) continue;
        const damping = Math.exp(-0.5 * PI_SQUARED * timeStep * (own + square));
        output.values[count++] = PI_SQUARED * slope * potential[term].coefficient * damping;
      }
      output.ends[j] = count;
    }
    return output;
  }

  /** Spreads out from the zero mode, or in from a corner, always from the most extreme mode not yet taken. */
  extremeStates(end: SpectrumEnd, count: number): Uint32Array {
    const { coordinates, modes, adjoint } = this.diffusion;
    const rank = (wave: number[]): number =>
      (end === 'highest' ? 1 : -1) * wave.reduce((sum, each) => sum + each * each, 0);
    const waiting = [new Array<number>(coordinates).fill(end === 'highest' ? 0 : modes - 1)];
    const seen = new Set([waiting[0].join()]);
    const taken: number[][] = [];
    for (
      let wave = waiting.pop();
      wave && taken.length < count;
      wave = waiting.sort((a, b) => rank(b) - rank(a)).pop()
    ) {
      if (adjoint || wave.some(Boolean)) taken.push(wave);
      for (let move = 0; move < 2 * coordinates; move++) {
        const next = wave.with(move >> 1, wave[move >> 1] + (move & 1 ? 1 : -1));
        if (Math.abs(next[move >> 1]) < modes && seen.size < seen.add(next.join()).size) waiting.push(next);
      }
    }
    return this.encode(taken.sort((a, b) => rank(a) - rank(b)));
  }

  parseState(state: unknown): Uint32Array {
    const { coordinates, modes, adjoint } = this.diffusion;
    const wave: unknown =
      typeof state === 'string'
        ? state
            .replace(/^\[|\]$/g, '')
            .split(',')
            .map(Number)
        : state;
    const fits = (number: unknown): boolean => Number.isInteger(number) && Math.abs(number as number) < modes;
    if (!Array.isArray(wave) || wave.length !== coordinates || !wave.every(fits)) {
      throw new InputError(
        `A state is a list of ${coordinates} whole wave numbers from ${1 - modes} to ${modes - 1}, not ${JSON.stringify(state)}.`,
      );
    }
    if (!adjoint && !wave.some(Boolean)) {
      throw new InputError('The zero mode is removed from this operator.', {
        hint: 'It belongs to the steady state, which "adjoint: true" gives.',
      });
    }
    return this.encode([wave]);
  }

  formatState(key: Uint32Array): string {
    return `[${wavesOf(key).subarray(0, this.diffusion.coordinates).join(', ')}]`;
  }

  private encode(waves: readonly number[][]): Uint32Array {
    const keys = new Uint32Array(waves.length * this.keyWords);
    waves.forEach((wave, i) => wavesOf(keys).set(wave, 2 * i * this.keyWords));
    return keys;
  }

  private squareAt(waves: Int16Array, at: number): number {
    let square = 0;
    for (let i = 0; i < this.diffusion.coordinates; i++) square += waves[at + i] ** 2;
    return square;
  }
}
