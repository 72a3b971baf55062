import type { Column, Table } from '@ergode/formats';
import { type Context, InputError } from '@ergode/kernel';

function findColumn({ columns }: Table, ...names: string[]): Column | undefined {
  return names.flatMap((name) => columns.filter((column) => column.name.toLowerCase() === name))[0];
}

/** The rows of each chain, with the chains in the order in which they first appear. */
function byLabel(table: Table): number[][] {
  const labels = findColumn(table, '.chain', 'chain');
  if (!labels) return [table.lines.map((_, row) => row)];
  if (labels.type === 'faulty') throw labels.error;
  const chains = new Map<string | number, number[]>();
  table.lines.forEach((line, row) => {
    const label = labels.values[row];
    if (label === null || Number.isNaN(label)) {
      throw new InputError(`This row has no label in the column "${labels.name}".`, { file: table.path, line });
    }
    if (!chains.has(label)) chains.set(label, []);
    chains.get(label)?.push(row);
  });
  return [...chains.values()];
}

/** Shuffled draws would look independent, and joined chains would hide their disagreement. */
function inOrder(table: Table, rows: number[], context: Context): number[] {
  const counter = findColumn(table, '.iteration', 'iteration', '.draw', 'draw');
  if (counter?.type !== 'number') return rows;
  const { name, values } = counter;
  const back = rows.find((row, k) => k > 0 && values[row] < values[rows[k - 1]]);
  if (back === undefined) return rows;
  const counts = new Set(rows.map((row) => values[row]));
  if (counts.size === rows.length && !counts.has(NaN)) {
    context.warn(`The rows of ${table.path} are out of order, so they were sorted by the column "${name}".`);
    return rows.toSorted((a, b) => values[a] - values[b]);
  }
  context.warn(
    `The column "${name}" starts again on line ${table.lines[back]} of ${table.path}, but the rows are read as one chain. ` +
      'If several chains were joined, label them in a column "chain", so that they can be compared.',
  );
  return rows;
}

/** The warm-up rows that Stan's comments announce. CmdStan writes `num_warmup`, and rstan `warmup`. */
function savedWarmup({ path, comments }: Table): number {
  const setting = (name: string): string | undefined =>
    comments.flatMap(({ text }) => new RegExp(`^${name} *= *(\\w+)`, 'i').exec(text)?.[1] ?? [])[0];
  if (!/^(1|true)$/i.test(setting('save_warmup') ?? '')) return 0;
  const rows = Math.ceil(Number(setting('(?:num_)?warmup')) / Number(setting('thin') ?? 1));
  if (Number.isFinite(rows)) return rows;
  throw new InputError('The comments say that warm-up draws were saved, but not how many.', {
    file: path,
    hint: 'Add a line such as "# num_warmup = 1000".',
  });
}

/** The rows of each chain of a table, in order, after the warm-up and `discard`. */
export function chainRows(table: Table, discard: number, context: Context): number[][] {
  const warmup = savedWarmup(table);
  return byLabel(table).map((rows) => {
    if (rows.length > warmup + discard) return inOrder(table, rows, context).slice(warmup + discard);
    if (rows.length > warmup) {
      const message = `A chain of ${table.path} has ${rows.length - warmup} draws, so discarding ${discard} leaves none.`;
      throw new InputError(message, { option: 'discard' });
    }
    throw new InputError(`The file ends within its ${warmup} rows of warm-up, so it has no draws.`, {
      file: table.path,
    });
  });
}
