import {
  type ColumnEntries,
  defineOperator,
  InputError,
  type IterationAdvice,
  type SparseColumns,
  sparseColumns,
  type SpectrumEnd,
} from '@ergode/kernel';
import { entryBuffer } from '@ergode/projector';
import { z } from 'zod';
import { bitOf, keyOf, wordsFor } from './bits';

/**
 * Adds one spin b to a helix that is ℓ spins round. Column j has the rows (2j + b) mod 2^ℓ, with the values
 * exp(s(top) (s(second) + s(b) + B) / T), where s = ±1 and top and second are j's highest bits.
 * Lim and Weare (2017), section 6.1.
 */
class IsingTransfer implements SparseColumns {
  readonly symmetric = false;
  readonly hamiltonian = false;
  readonly maxColumnLength = 2;
  readonly typicalColumnLength = 2;
  readonly keyWords: number;
  readonly dimension: number;
  readonly indexed: boolean;
  readonly spectrum: Record<SpectrumEnd, number>;
  readonly advice: IterationAdvice;
  /** At 4 top + 2 second + b. */
  private readonly weights: Float64Array;
  private readonly allUp: Uint32Array;
  private readonly output: ColumnEntries;

  constructor(
    private readonly spins: number,
    temperature: number,
    field: number,
  ) {
    const keyWords = (this.keyWords = wordsFor(spins));
    this.dimension = 2 ** spins;
    this.indexed = spins <= 64;
    const s = (bit: number): number => 2 * (bit & 1) - 1;
    this.weights = Float64Array.from({ length: 8 }, (_, i) =>
      Math.exp((s(i >> 2) * (s(i >> 1) + s(i) + field)) / temperature),
    );
    const bound = Math.max(...[0, 2, 4, 6].map((i) => this.weights[i] + this.weights[i + 1]));
    if (!Number.isFinite(bound)) {
      throw new InputError('At this temperature and field the weights overflow.', { option: 'temperature' });
    }
    this.spectrum = { lowest: -bound, highest: bound };
    this.allUp = keyOf(new Array<number>(spins).keys(), keyWords);
    this.output = entryBuffer(keyWords, 2);
    this.advice = {
      start: {
        count: 2,
        keys: Uint32Array.of(...new Uint32Array(keyWords), ...this.allUp),
        columns: [Float64Array.of(1, 1)],
      },
      averages: {
        upFraction: (keys, out) => {
          for (let j = 0; j * keyWords < keys.length; j++) out[j] = bitOf(keys, j * keyWords, spins - 1);
        },
      },
    };
  }

  diagonal(keys: Uint32Array, out: Float64Array): void {
    for (let j = 0, at = 0; at < keys.length; j++, at += this.keyWords) {
      const b = keys[at] & 1;
      out[j] = this.isUniform(keys, at, b) ? this.weights[7 * b] : 0;
    }
  }

  list(keys: Uint32Array): ColumnEntries {
    const { keyWords, spins, allUp, weights, output } = this;
    let count = 0;
    for (let j = 0, at = 0; at < keys.length; j++, at += keyWords) {
      const pair = 4 * bitOf(keys, at, spins - 1) + 2 * bitOf(keys, at, spins - 2);
      for (let b = 0; b < 2; b++) {
        if (this.isUniform(keys, at, b)) continue;
        for (let w = 0, carry = b; w < keyWords; carry = keys[at + w++] >>> 31) {
          output.keys[count * keyWords + w] = ((keys[at + w] << 1) | carry) & allUp[w];
        }
        output.values[count++] = weights[pair + b];
      }
      output.ends[j] = count;
    }
    return output;
  }

  /** Only the two uniform states have a diagonal element. The others are listed in order. */
  extremeStates(end: SpectrumEnd, count: number): Uint32Array {
    const last = 2n ** BigInt(this.spins) - 1n;
    const uniform = this.weights[0] > this.weights[7] === (end === 'highest') ? [0n, last] : [last, 0n];
    const others = Array.from({ length: Math.min(count, this.dimension - 2) }, (_, i) => BigInt(i + 1));
    const states = end === 'highest' ? [...uniform, ...others] : [...others, ...uniform];
    return Uint32Array.from(states.slice(0, count).flatMap((state) => this.wordsOf(state)));
  }

  parseState(state: unknown): Uint32Array {
    const whole = Number.isSafeInteger(state) || typeof state === 'string';
    if (!whole || !/^\d+$/.test(String(state)) || BigInt(String(state)) >> BigInt(this.spins) > 0n) {
      throw new InputError(`A state is a whole number below 2^${this.spins}, not ${JSON.stringify(state)}.`, {
        hint: 'Quote one above 2^53.',
      });
    }
    return Uint32Array.from(this.wordsOf(BigInt(String(state))));
  }

  formatState(key: Uint32Array): string {
    return String(key.reduceRight((state, word) => (state << 32n) + BigInt(word), 0n));
  }

  private wordsOf(state: bigint): number[] {
    return Array.from({ length: this.keyWords }, (_, w) => Number(BigInt.asUintN(32, state >> BigInt(32 * w))));
  }

  private isUniform(keys: Uint32Array, at: number, spin: number): boolean {
    for (let w = 0; w < this.keyWords; w++) if (keys[at + w] !== spin * this.allUp[w]) return false;
    return true;
  }
}

export const isingTransfer = defineOperator({
  name: 'ising-transfer',
  summary:
    "The two-dimensional Ising model's transfer matrix, whose dominant eigenvalue is the partition function per spin",
  provides: [sparseColumns],
  options: z.strictObject({
    spins: z.int().min(2).max(1000).describe('The width of the strip'),
    temperature: z.number().positive().describe('In units of the coupling'),
    field: z.number().default(0).describe('In units of the coupling'),
  }),
  create: ({ spins, temperature, field }) => new IsingTransfer(spins, temperature, field),
});
