import { totalSize } from '@ergode/chains';
import { type Context, filesService, type Tally } from '@ergode/kernel';
import { Shards } from '@ergode/numerics';
import { z } from 'zod';
import { type Draws, MOVE_COLUMNS } from './draws';
import { numberText, STAN_FOOTER, stanColumns, stanHeader, tableHeader } from './layouts';

export const outputOption = z
  .strictObject({
    file: z
      .string()
      .regex(/[^/\\]$/, 'expected the path of a file, such as out/fit.csv')
      .describe(
        'Where to write, relative to the experiment file. The format stan turns fit.csv into fit-1.csv, fit-2.csv, …',
      ),
    format: z
      .enum(['stan', 'table'])
      .default('stan')
      .describe("Stan's CSV file for each chain, or one table of all chains"),
  })
  .optional()
  .describe('Save the draws');

export type Output = z.output<typeof outputOption>;

/** How the draws were made. */
export interface Sampling {
  /** For each of this rank's chains, a row of `MOVE_COLUMNS` for each draw: all NaN if it was not recorded. */
  readonly moves: Readonly<Record<number, Float64Array>>;
  readonly warmup: number;
  readonly thin: number;
  /** One for every chain. */
  readonly tallies: readonly Tally[];
}

/** The numbers in one piece of text that a rank sends. */
const PIECE_VALUES = 2 ** 16;

type Piece = string | Uint8Array;

/** The lines of a chain, which its owner writes out and rank 0 receives. Every rank must run through them. */
function* linesOf(
  draws: Draws,
  chain: number,
  line: (row: number) => string,
  { communicator }: Context,
): Generator<Piece> {
  const shards = new Shards(communicator, draws.chains);
  const owned = chain >= shards.first && chain < shards.end;
  const rows = Math.ceil(PIECE_VALUES / (totalSize(draws.variables) + MOVE_COLUMNS.length));
  for (let start = 0; start < draws.length; start += rows) {
    let text = '';
    for (let row = start; owned && row < Math.min(start + rows, draws.length); row++) text += `${line(row)}\n`;
    const parts = Array.from({ length: communicator.size }, (_, rank) =>
      new TextEncoder().encode(rank === 0 ? text : ''),
    );
    yield* communicator.allToAll(parts).filter((part) => part.length > 0);
  }
}

/** The pieces are drawn to the end even if the write fails, since the other ranks wait on each. */
function writeTogether(path: string, pieces: Iterator<Piece>, context: Context): void {
  const unclosable = { [Symbol.iterator]: () => ({ next: () => pieces.next() }) };
  if (context.communicator.rank === 0) context.service(filesService).write(path, unclosable);
  while (!pieces.next().done);
}

function* tableFile(draws: Draws, context: Context): Generator<Piece> {
  const width = totalSize(draws.variables);
  yield tableHeader(draws.variables);
  for (let chain = 0; chain < draws.chains; chain++) {
    const values = (row: number): string[] =>
      Array.from(draws.own[chain].subarray(row * width, (row + 1) * width), numberText);
    yield* linesOf(draws, chain, (row) => `${chain + 1},${row + 1},${values(row).join(',')}`, context);
  }
}

function* stanFile(
  draws: Draws,
  chain: number,
  { moves, warmup, thin, tallies }: Sampling,
  context: Context,
): Generator<Piece> {
  const columns = stanColumns(draws.variables);
  const line = (row: number): string => {
    const cells = MOVE_COLUMNS.map((_, k) => numberText(moves[chain][row * MOVE_COLUMNS.length + k]));
    for (const { place } of columns) cells.push(numberText(draws.own[chain][row * columns.length + place]));
    return cells.join(',');
  };
  yield stanHeader(columns, {
    id: chain + 1,
    seed: context.seed,
    draws: draws.length,
    warmup,
    thin,
    tally: tallies[chain],
  });
  yield* linesOf(draws, chain, line, context);
  yield STAN_FOOTER;
}

/** Every chain lacks the same rows, so the first, which rank 0 holds, speaks for all. */
function warnOfGaps({ length }: Draws, { moves }: Sampling, context: Context): void {
  const column = MOVE_COLUMNS.indexOf('divergent__');
  let gaps = 0;
  for (let row = 0; row < length; row++) if (Number.isNaN(moves[0][row * MOVE_COLUMNS.length + column])) gaps++;
  if (gaps === 0) return;
  context.warn(
    `${gaps} of the ${length} draws of each chain were made without "output". Their values are saved, but their ` +
      `columns ${MOVE_COLUMNS[0]} to ${MOVE_COLUMNS.at(-1)} are NaN.`,
    { lasting: true },
  );
}

/** Writes the draws at full precision, if `output` asks for that. Every rank calls it. */
export function saveDraws(draws: Draws, sampling: Sampling, output: Output, context: Context): void {
  if (!output) return;
  if (output.format === 'table') return writeTogether(output.file, tableFile(draws, context), context);
  if (context.communicator.rank === 0) warnOfGaps(draws, sampling, context);
  for (let chain = 0; chain < draws.chains; chain++) {
    const path = output.file.replace(/(?<=[^/\\])(\.[^./\\]+)?$/, (extension) => `-${chain + 1}${extension || '.csv'}`);
    writeTogether(path, stanFile(draws, chain, sampling, context), context);
  }
}
