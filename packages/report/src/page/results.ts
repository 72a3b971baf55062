import type { Quantity, Results, Value } from '@ergode/kernel';
import { drawsCells } from '../draws-table';
import { cell, isList, jointCells, listCells, remainder } from '../summary';
import { type Content, markup, noteElements, pairsElement, tableElement } from './html';

const MOST_ROWS = 100;
/** In all the lists together. */
const ROW_BUDGET = 2000;
const MOST_QUANTITIES = 200;
/** A longer list starts folded. */
const OPEN_ROWS = 12;

type Named = [string, Quantity];

/** One number or label, perhaps in a list, that is in no table with longer lists. */
function isSingle(quantity: Quantity, all: readonly Named[]): boolean {
  const short = ({ value }: Quantity): boolean => !isList(value) || (value.length <= 1 && !isList(value[0]));
  const { table } = quantity;
  return short(quantity) && (table === undefined || all.every(([, other]) => other.table !== table || short(other)));
}

function singleValue({ value, error, unit, note, detail }: Quantity): Content {
  const only = (each?: Value): Value | undefined => (isList(each) ? each[0] : each);
  const shown = only(value);
  const text = shown === undefined ? 'none' : cell(shown, only(error), detail ? 6 : 12);
  return markup`<b>${text}</b>${!!unit && shown !== null && ` ${unit}`}${noteElements([note])}`;
}

function listElement([name, { value, error, unit, note, detail }]: Named, most: number): Content {
  const items = value as readonly Value[];
  const table = tableElement(listCells(items, error, detail ? 6 : 12, most));
  const open = !detail && items.length <= OPEN_ROWS && markup` open`;
  const notes = noteElements([...remainder(items.length, most), note]);
  return markup`<details${open}><summary>${name}${!!unit && ` (${unit})`}</summary>${table}${notes}</details>\n`;
}

function jointElement(together: readonly Named[], most: number): Content {
  const { rows, length } = jointCells(together, most);
  const notes = [...remainder(length, most), ...together.map(([, { note }]) => note)];
  return [tableElement(rows.slice(1), rows[0]), noteElements(notes)];
}

function group(quantities: readonly Named[], kind: string): Content {
  const singles = quantities.filter(([, quantity]) => isSingle(quantity, quantities));
  const lists = quantities.filter(([, quantity]) => !isSingle(quantity, quantities));
  const most = Math.min(MOST_ROWS, Math.floor(ROW_BUDGET / lists.length));
  return [
    pairsElement(
      singles.map(([name, quantity]) => [name, singleValue(quantity)]),
      kind,
    ),
    lists.map((named) => {
      const together = lists.filter(([, { table }]) => table !== undefined && table === named[1].table);
      return together.length < 2 ? listElement(named, most) : together[0] === named && jointElement(together, most);
    }),
  ];
}

/** The answers, then the details, in the order of the terminal's summary. */
export function resultsElement(results: Results): Content {
  if (Object.keys(results).length === 0) return noteElements(['There are no results.']);
  const { tables, notes, others } = drawsCells(results);
  const shown = others.slice(0, MOST_QUANTITIES);
  const main = shown.filter(([, { detail }]) => !detail);
  const details = shown.filter(([, { detail }]) => detail);
  return [
    tables.map(([heading, ...rows]) => tableElement(rows, heading)),
    noteElements(notes),
    group(main, tables.length > 0 ? 'details' : 'answers'),
    group(details, 'details'),
    noteElements(remainder(others.length, MOST_QUANTITIES)),
  ];
}
