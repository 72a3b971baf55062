import { permutationOf, randomDraws, totalSize, withinOption } from '@ergode/chains';
import { defineMethod, distribution, InputError, type Method, slot, targetSampling } from '@ergode/kernel';
import { RandomStream, REFERENCES, Shards } from '@ergode/numerics';
import { z } from 'zod';
import { importanceResults, type Totals } from './importance-results';
import { ImprovedSampler } from './improved-sampler';
import { keepLargest, tailLength, tailRoom } from './pareto-tail';
import { proposing } from './proposal';
import { UpdateSequence } from './update-sequence';
import { effectiveSize, emptySums, logMeanWeight, mergeSums, setSample, sumsLength } from './weighted-sums';

/** Sample i belongs to shard i mod 64. */
const SHARDS = 64;
/** About how many states a shard visits in one step. */
const BATCH_STATES = 1024;
/** Of one stored update, without its offset. */
const UPDATE_BYTES = 500;

interface ImportanceState extends Totals {
  readonly shards: Record<number, { readonly random: Uint32Array }>;
}

/** The samples that each shard draws in the round after so many. It doubles at first, so a short run has a trace too. */
function batchAfter(drawn: number, largest: number): number {
  return Math.min(largest, Math.max(1, drawn / SHARDS));
}

/** The whole rounds in so many samples. */
function roundsWithin(samples: number, largest: number): number {
  for (let rounds = 0, drawn = 0; ; rounds++) {
    const batch = batchAfter(drawn, largest);
    if (batch === largest) return rounds + Math.floor((samples - drawn) / (SHARDS * batch));
    drawn += SHARDS * batch;
    if (drawn > samples) return rounds;
  }
}

/** Neal (2012), section 6. */
export const importanceSampling = defineMethod({
  name: 'importance-sampling',
  summary: 'Means and a normalising constant from weighted points, with a proposal that MCMC updates can widen',
  cite: [REFERENCES.neal2012],
  parallel: true,
  options: z.strictObject({
    target: slot('target', distribution).describe('The distribution to average over'),
    proposal: slot('proposal', proposing).describe('Draws the points'),
    sampler: slot('sampler', targetSampling).optional().describe('Makes the transitions, such as rwm with a scale'),
    transitions: z
      .int()
      .min(0)
      .default(0)
      .describe('Elementary updates for each sample. 0 is plain importance sampling'),
    samples: z.int().min(2).default(2000).describe('Points drawn, with those of weight 0'),
    stratified: z
      .boolean()
      .default(false)
      .describe('Spread the samples evenly over the places to enter the transitions'),
  }),
  adjustable: ({ stratified }) => (stratified ? [] : ['samples']),
  create({ target, proposal, sampler, transitions, samples, stratified }, context): Method<ImportanceState> {
    const density = withinOption('proposal', () => proposal.bind(target));
    const map =
      sampler && withinOption('sampler', () => permutationOf(sampler.bind(target, { warmup: 0, boundary: 'reject' })));
    if (transitions > 0 && !map) {
      throw new InputError('The transitions need a sampler.', {
        option: 'transitions',
        hint: 'Add one, such as sampler: { use: rwm, scale: 1 }.',
      });
    }
    const shards = new Shards(context.communicator, SHARDS);
    const largestBatch = Math.ceil(BATCH_STATES / (transitions + 4));
    const rounds = roundsWithin(samples, largestBatch);
    const values = new Float64Array(totalSize(target.reported));
    const single = emptySums(values.length);
    // What a shard sends: its sums, four counts, and its log weights.
    const countsAt = sumsLength(values.length);
    const weightsAt = countsAt + 4;
    let improved: ImprovedSampler | undefined;

    function fixedSequence(): UpdateSequence | undefined {
      if (!map || transitions === 0) return undefined;
      const random = context.random('importance/shifts');
      const shifts = Float64Array.from({ length: transitions }, () => random.uniform());
      return new UpdateSequence(map, randomDraws(context.random('importance/offsets')), shifts);
    }

    /** Draws samples `first`, `first` + 64, … */
    function drawBatch(first: number, random: RandomStream, out: Float64Array): void {
      improved ??= new ImprovedSampler(target, density, fixedSequence());
      const invalidBefore = improved.sequence?.invalid ?? 0;
      const sums = emptySums(values.length);
      let [invalid, updates, acceptance] = [0, 0, 0];
      out.fill(-Infinity, weightsAt);
      for (let j = 0, i = first; weightsAt + j < out.length && i < samples; j++, i += SHARDS) {
        // One point from each of N equal strata makes every k as likely as another, whether or not M + 1 divides N.
        const place = stratified ? (i + random.uniform()) / samples : random.uniform();
        const k = Math.min(Math.floor(place * (transitions + 1)), transitions);
        const logWeight = improved.draw(k, random);
        if (Number.isNaN(logWeight)) invalid++;
        if (!(logWeight > -Infinity)) continue;
        target.report(improved.x, values);
        mergeSums(sums, setSample(single, logWeight, values));
        out[weightsAt + j] = logWeight;
        updates += transitions - k;
        acceptance += improved.acceptance;
      }
      out.set(sums);
      out.set([invalid, updates, acceptance, (improved.sequence?.invalid ?? 0) - invalidBefore], countsAt);
    }

    function drawRound(state: ImportanceState): void {
      const batch = batchAfter(state.samples, largestBatch);
      const width = weightsAt + batch;
      const rows = shards.gather(width, (shard, out, at) =>
        drawBatch(state.samples + shard, new RandomStream(state.shards[shard].random), out.subarray(at, at + width)),
      );
      const logWeights = new Float64Array(SHARDS * batch);
      for (let shard = 0; shard < SHARDS; shard++) {
        const row = rows.subarray(shard * width, (shard + 1) * width);
        mergeSums(state.sums, row);
        state.invalid += row[countsAt];
        state.updates += row[countsAt + 1];
        state.acceptance += row[countsAt + 2];
        state.invalidUpdates += row[countsAt + 3];
        logWeights.set(row.subarray(weightsAt), shard * batch);
      }
      state.samples = Math.min(samples, state.samples + SHARDS * batch);
      state.tail = keepLargest(state.tail, logWeights, stratified ? tailLength(samples) : tailRoom(state.samples));
    }

    // The strata come in order, so part of a stratified run estimates nothing.
    const hasEstimate = ({ sums }: Totals): boolean => !stratified && effectiveSize(sums) > 0;
    const sequenceBytes = transitions * (UPDATE_BYTES + 8 * totalSize(target.parameters));
    return {
      memory:
        context.communicator.size * ((target.memory ?? 0) + sequenceBytes + 16 * SHARDS * (weightsAt + largestBatch)),
      init: () => ({
        samples: 0,
        sums: emptySums(values.length),
        tail: new Float64Array(0),
        invalid: 0,
        updates: 0,
        acceptance: 0,
        invalidUpdates: 0,
        shards: shards.own((shard) => ({ random: context.random(`importance/shard/${shard}`).state })),
      }),
      step(state) {
        drawRound(state);
        const logNormalizer = logMeanWeight(state.sums, state.samples).value;
        return { samples: state.samples, logNormalizer, ess: effectiveSize(state.sums) };
      },
      progress(state) {
        const step = roundsWithin(state.samples, largestBatch);
        return { done: step >= rounds, step, total: rounds };
      },
      runningEstimate: (state) =>
        hasEstimate(state) ? { name: 'logNormalizer', ...logMeanWeight(state.sums, state.samples) } : undefined,
      result(state) {
        // Steps are whole rounds, so that a longer run has the same ones. What is left over is drawn on a copy.
        const totals = structuredClone(state);
        if (state.samples < samples && roundsWithin(state.samples, largestBatch) === rounds) drawRound(totals);
        return importanceResults(totals, target.reported, context);
      },
    };
  },
});
