import { formulaOption } from '@ergode/expression';
import { matrixRows } from '@ergode/formats';
import { inputFile } from '@ergode/kernel';
import { z } from 'zod';

/** zod drops the key `__proto__`, so it passes through under this one, which is no name. */
const PROTO = '__proto__ ';

function named<Entry extends z.ZodType>(entry: Entry): z.ZodType<Record<string, z.output<Entry>>> {
  const escape = (given: unknown): unknown =>
    typeof given === 'object' && given !== null && Object.hasOwn(given, '__proto__')
      ? Object.fromEntries(Object.entries(given).map(([key, value]) => [key === '__proto__' ? PROTO : key, value]))
      : given;
  return z.preprocess(escape, z.record(z.string(), entry));
}

export function entriesOf<Entry>(map: Readonly<Record<string, Entry>>): [string, Entry][] {
  return Object.entries(map).map(([key, entry]) => [key === PROTO ? '__proto__' : key, entry]);
}

const dataValue = z.union([
  z.number(),
  z.array(z.number()),
  matrixRows,
  z.strictObject({
    file: inputFile().describe('A matrix in a Matrix Market or CSV file'),
    columns: z.array(z.string()).min(1).optional().describe('The columns of a CSV file that make the matrix'),
  }),
]);

const dataSource = z.union([
  z
    .looseObject({ file: inputFile().describe("Stan's JSON, or CSV with a header row") })
    .refine(
      (source) => Object.keys(source).length === 1,
      'A file is a source by itself. List several sources, as in [{ file: a.csv }, { N: 3 }].',
    ),
  named(dataValue),
]);

/** zod's numbers are finite, and YAML writes no bound as `.inf`. */
const limit = z.preprocess(
  (given) => (given === Infinity ? '1/0' : given === -Infinity ? '-1/0' : given),
  formulaOption,
);
const bound = z.union([limit, z.array(limit), z.array(z.array(limit))]);

const parameter = z.strictObject({
  size: z
    .union([formulaOption, z.array(formulaOption).min(1).max(2)])
    .optional()
    .describe('The length of a vector, or [rows, columns]. Numbers or formulas in the data'),
  lower: bound.optional().describe('A number, a formula in the data, or a list with one for each element'),
  upper: bound.optional().describe('As lower'),
});

export const modelOptions = z.strictObject({
  data: z
    .union([dataSource, z.array(dataSource)])
    .optional()
    .describe('{ file: … }, a map of names to numbers, lists and matrices, or a list of these'),
  parameters: named(parameter.nullable()).describe('A map of names to { size, lower, upper }, all optional'),
  model: z
    .union([z.string(), z.strictObject({ file: inputFile().describe('A text file of statements') })])
    .describe('The statements of the log density, or { file: … }'),
  report: z.array(z.string()).default([]).describe('Defined names to summarise and save with the parameters'),
});

export type ModelOptions = z.output<typeof modelOptions>;
export type DataSource = z.output<typeof dataSource>;
export type DataValue = z.output<typeof dataValue>;
export type ParameterOptions = z.output<typeof parameter>;
