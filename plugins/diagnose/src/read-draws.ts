import type { Draws } from '@ergode/draws';
import { readTable, type Table } from '@ergode/formats';
import { type Context, InputError, type InputFile } from '@ergode/kernel';
import { chainRows } from './chain-rows';
import { findVariables, isBookkeeping, keyOf, type Source } from './variables';

export interface Selection {
  readonly discard: number;
  readonly columns?: readonly string[];
}

interface Chain {
  readonly table: Table;
  readonly rows: readonly number[];
}

const CHOOSE = 'Name the variables to analyse in "columns".';

function chooseVariables(tables: readonly Table[], wanted: Selection['columns'], context: Context): Source[] {
  const names = new Map<string, string>();
  for (const { path, columns } of tables) {
    for (const { name, type } of columns) {
      if (wanted || type !== 'text') names.set(keyOf(name), name);
      else if (!isBookkeeping(name)) context.warn(`The column "${name}" of ${path} holds text, and is left out.`);
    }
  }
  const variables = findVariables([...names.values()], wanted);
  if (variables.length > 0) return variables;
  throw new InputError('The file has no column of draws.', {
    file: tables[0].path,
    hint: 'A variable needs a name and numbers. Chain labels, counters and names that end in __ are left out.',
  });
}

/** The values of the columns with these keys, in that order. */
function valuesOf({ path, columns }: Table, keys: readonly string[]): Float64Array[] {
  const byKey = new Map(columns.map((column) => [keyOf(column.name), column]));
  const twin = columns.find((column) => byKey.get(keyOf(column.name)) !== column);
  if (twin)
    throw new InputError(`Two columns stand for ${keyOf(twin.name)}.`, { file: path, hint: 'Rename one of them.' });
  return keys.map((key) => {
    const column = byKey.get(key);
    if (!column)
      throw new InputError(`The file lacks the column "${key}", which another has.`, { file: path, hint: CHOOSE });
    if (column.type === 'faulty') throw column.error;
    if (column.type === 'text')
      throw new InputError(`The column "${column.name}" holds text, not draws.`, { file: path });
    return column.values;
  });
}

function cutToShortest(chains: readonly Chain[], context: Context): Chain[] {
  const lengths = chains.map(({ rows }) => rows.length).sort((a, b) => a - b);
  const [shortest, longest] = [lengths[0], lengths[lengths.length - 1]];
  if (shortest < longest) {
    context.warn(
      `The chains are unequal in length, from ${shortest} to ${longest} draws, so all are cut to the shortest.`,
    );
  }
  return chains.map(({ table, rows }) => ({ table, rows: rows.slice(0, shortest) }));
}

function warnOfDivergences(chains: readonly Chain[], context: Context): void {
  let count = 0;
  for (const { table, rows } of chains) {
    const column = table.columns.find(({ name }) => name === 'divergent__');
    if (column?.type === 'number') count += rows.filter((row) => column.values[row] === 1).length;
  }
  if (count === 0) return;
  context.warn(
    `The column divergent__ marks ${count} of ${chains.length * chains[0].rows.length} transitions as divergent, so the ` +
      'estimates may be biased. Sample again with a higher target acceptance rate, or reparameterise the model.',
  );
}

/** Puts the chains of the files together, in their order. */
export function readDraws(files: readonly InputFile[], { discard, columns }: Selection, context: Context): Draws {
  const tables = files.map(readTable);
  const variables = chooseVariables(tables, columns, context);
  const keys = variables.flatMap((variable) => variable.keys);
  const values = new Map(tables.map((table) => [table, valuesOf(table, keys)]));
  const chains = cutToShortest(
    tables.flatMap((table) => chainRows(table, discard, context).map((rows) => ({ table, rows }))),
    context,
  );
  warnOfDivergences(chains, context);

  let gap: string | undefined;
  const own = chains.map(({ table, rows }) => {
    const draws = new Float64Array(rows.length * keys.length);
    values.get(table)?.forEach((column, k) => {
      rows.forEach((row, draw) => (draws[draw * keys.length + k] = column[row]));
      const bad = rows.find((row) => !Number.isFinite(column[row]));
      if (bad !== undefined) gap ??= `"${keys[k]}" has no finite value on line ${table.lines[bad]} of ${table.path}`;
    });
    return draws;
  });
  if (gap) context.warn(`The column ${gap}.`);
  return { variables, chains: chains.length, length: chains[0].rows.length, own };
}
