import type { Compressor } from '@ergode/kernel';
import type { Rung } from './ladder';

interface Compressing {
  readonly compressor: Compressor;
  readonly matrixCompressor?: Compressor;
  readonly timeStep?: number;
}

function keeping(compressor: Compressor, keep: number): Compressor {
  const { allocation, biased } = compressor;
  return { keep, allocation, biased, compress: (...call) => compressor.compress(...call) };
}

/** A method's options on one rung. The matrix compressor's `keep` changes in proportion to the vector's. */
export function compressingAt<Options extends Compressing>(options: Options, rung: Rung): Options {
  const { compressor, matrixCompressor } = options;
  const { keep = compressor.keep, timeStep = options.timeStep } = rung;
  const samples = Math.ceil(((matrixCompressor?.keep ?? 0) * keep) / compressor.keep);
  return {
    ...options,
    timeStep,
    compressor: keep === compressor.keep ? compressor : keeping(compressor, keep),
    matrixCompressor: matrixCompressor && keeping(matrixCompressor, samples),
  };
}
