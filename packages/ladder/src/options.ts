import { InputError } from '@ergode/kernel';
import { z } from 'zod';

/** The options that a ladder can vary, and the measure of each that goes to 0 with the bias. */
export const COARSENESS = {
  keep: (keep: number): number => 1 / keep,
  walkers: (walkers: number): number => 1 / walkers,
  timeStep: (timeStep: number): number => timeStep,
};

export type Varied = keyof typeof COARSENESS;

export type LadderOption = Partial<Record<Varied, number[]>> & { order: number };

export interface Ladder {
  readonly varied: Varied;
  /** From the coarsest to the finest. */
  readonly values: readonly number[];
  readonly order: number;
}

/** The `ladder` option of a method whose bias depends on these options. */
export function ladderOption(...names: Varied[]): z.ZodOptional<z.ZodType<LadderOption>> {
  const lists = names.map((name) => {
    const values = z.array((name === 'timeStep' ? z.number() : z.int()).positive());
    return [name, values.optional().describe(`The values of "${name}" to run with`)];
  });
  const schema = z.strictObject({
    ...Object.fromEntries(lists),
    order: z.int().min(1).max(3).default(1).describe('The degree of the polynomial that is fitted'),
  });
  return (schema as z.ZodType as z.ZodType<LadderOption>)
    .optional()
    .describe(`Runs once for each listed value of ${names.join(' or ')}, and estimates the bias from the trend`);
}

export function resolveLadder(option: LadderOption): Ladder {
  const given = (Object.keys(COARSENESS) as Varied[]).filter((name) => option[name] !== undefined);
  if (given.length !== 1) {
    throw new InputError(`A ladder varies one option, and this one names ${given.join(' and ') || 'none'}.`, {
      option: 'ladder',
      hint: 'Give one list of values, as in { timeStep: [0.02, 0.01, 0.005] }.',
    });
  }
  const [varied] = given;
  const values = (option[varied] ?? []).toSorted((a, b) => COARSENESS[varied](b) - COARSENESS[varied](a));
  const different = new Set(values).size;
  if (different <= option.order) {
    throw new InputError(
      `A fit of order ${option.order} needs ${option.order + 1} different values of "${varied}", and this ladder has ${different}.`,
      { option: `ladder.${varied}` },
    );
  }
  return { varied, values, order: option.order };
}
