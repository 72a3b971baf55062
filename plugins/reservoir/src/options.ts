import { covarianceOption } from '@ergode/chains';
import { z } from 'zod';

const index = z.int().min(0);
const positive = z.number().positive();

const block = z.strictObject({
  volume: positive.describe('The pore volume'),
  compressibility: positive.describe('The relative change of fluid volume for a unit of pressure'),
  pressure: z.number().describe('At the start'),
  layer: index.default(0).describe('Used by multipliers: layer'),
});

const connection = z.strictObject({
  from: index.describe('A block, from 0. The connection belongs to its layer'),
  to: index.describe('Another block'),
  transmissibility: positive.describe('The flow for a unit difference of pressure'),
});

const perforation = z.strictObject({
  block: index.describe('From 0'),
  productivity: positive.describe('The flow for a unit difference of pressure'),
});

const well = z.strictObject({
  rate: z
    .union([z.number(), z.array(z.number())])
    .describe('One for all steps, or a list. Positive produces, negative injects'),
  perforations: z.array(perforation).min(1).describe('Where it is open to a block'),
});

const observation = z.strictObject({
  well: index.optional().describe('The well whose pressure was measured, from 0'),
  block: index.optional().describe('Or else the block'),
  step: z.int().describe('1 is the end of the first step'),
  value: z.number().describe('The pressure'),
  sd: positive.describe('The standard deviation of its error'),
});

export const reservoirOptions = z.strictObject({
  blocks: z.array(block).min(1).describe('Each has volume, compressibility, pressure and layer'),
  connections: z.array(connection).default([]).describe('Each has from, to and transmissibility'),
  wells: z.array(well).default([]).describe('Each has a rate, and perforations with block and productivity'),
  timeStep: positive.describe('The length of a backward Euler step'),
  steps: z.int().positive().describe('How many there are'),
  observations: z.array(observation).describe('Each has a well or a block, and step, value and sd'),
  bound: positive.max(30).default(1).describe('Every log10 multiplier lies within ± this'),
  priorCovariance: covarianceOption
    .default(0.25)
    .describe('Of the log10 multipliers: a variance, a list of them or a matrix'),
  multipliers: z
    .enum(['each', 'layer'])
    .default('each')
    .describe('One for each property, or one of each kind for a layer'),
});

export type ReservoirOptions = z.output<typeof reservoirOptions>;
