import { defineEstimator, meanEstimation, type Results } from '@ergode/kernel';
import { type BlockLevel, blockLevels, REFERENCES } from '@ergode/numerics';
import { max } from 'simple-statistics';
import { z } from 'zod';
import { type ErrorAnalysis, type Fluctuations, leastTime, meanEstimator } from './fluctuations';

/** The scatter of fewer blocks says too little to stand in for a plateau. */
const FEWEST_BLOCKS = 4;
/** A plateau with fewer blocks may be chance. The criterion leaves about this many in 50 autocorrelation times. */
const SAFE_BLOCKS = 8;

function resultsOf(levels?: BlockLevel[], plateau?: BlockLevel): Results {
  return {
    blockSize: { value: plateau?.size ?? null },
    blockError: { value: plateau?.error ?? null },
    blockCurve: { value: levels?.map(({ size, error }) => [size, error]) ?? null, detail: true },
  };
}

function analyse(series: Fluctuations): ErrorAnalysis {
  const levels = blockLevels(series.chains, series.scale);
  const { blocks: draws, error: naive } = levels[0];
  const plateau = levels.find((level) => level.size ** 3 > 2 * draws * (level.error / naive) ** 4);
  const safe = plateau !== undefined && plateau.blocks >= SAFE_BLOCKS;
  const usable = safe ? [plateau] : levels.filter((level) => level.blocks >= FEWEST_BLOCKS || level === plateau);
  const error = Math.max(max(usable.map((level) => level.error)), naive * Math.sqrt(leastTime(draws)));
  const warning =
    `The series "${series.name}" is too short for reblocking, so its error bar is rough and may be too small. ` +
    `Its ${draws} steps do not make ${SAFE_BLOCKS} independent blocks; average over several times as many.`;
  const advice = `The draws do not make ${SAFE_BLOCKS} independent blocks. Take several times as many.`;
  return {
    error,
    autocorrelationTime: (error / naive) ** 2,
    results: resultsOf(levels, plateau),
    warnings: safe ? [] : [warning],
    concerns: safe ? [] : [{ problem: 'The chains are too short for reblocking', advice }],
  };
}

/** Flyvbjerg and Petersen (1989), with pyblock's block size: the smallest B with B³ > 2N (SE_B / SE₁)⁴. */
export const reblocking = defineEstimator({
  name: 'reblocking',
  summary: 'The error of a mean from the scatter of ever longer blocks',
  cite: [REFERENCES.flyvbjerg1989],
  provides: [meanEstimation],
  options: z.strictObject({}),
  create: () => meanEstimator(resultsOf(), analyse),
});
