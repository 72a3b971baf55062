import { InputError, type InputFile } from '@ergode/kernel';
import { Records } from '../csv/records';
import { quote } from '../numbers';
import { decodeText } from '../text';
import { interpretColumn, markOfColumn, type RawColumn } from './column';
import { detectDelimiter } from './delimiter';
import { findLayout } from './layout';
import type { Column, Table } from './table';

/** Without quotes, the comma in a name such as a[1,2] cuts it in two. */
function protectIndices(text: string): string {
  return text.replace(/^[^\n"#]*\[\d+(?:, ?\d+)+\][^\n"]*$/m, (header) =>
    /[;\t]/.test(header) ? header : header.replace(/[^\s,[\]]+\[\d+(?:, ?\d+)+\]/g, '"$&"'),
  );
}

/** Reads delimited text with a header. A fault in one column is kept with it, and does not stop the others. */
export function readTable(file: InputFile): Table {
  const { path } = file;
  const decoded = decodeText(file);
  const text = decoded.includes('[') ? protectIndices(decoded) : decoded;
  const records = new Records(path, text, detectDelimiter(text), '#');
  const { names, first, end } = findLayout(path, records);
  const lines = records.lines.slice(first, end);
  const raws = names
    .map((name, place): RawColumn => ({
      path,
      name: name.normalize(),
      lines,
      cell: (row) => records.cell(first + row, place),
    }))
    .filter(({ name }) => name !== '');

  const marks = raws.map(markOfColumn);
  const shown = new Set(marks.filter(Boolean));
  const convention = { mark: shown.size === 1 ? [...shown][0] : undefined, semicolons: records.delimiter === ';' };
  const columns = new Map<string, Column>();
  raws.forEach((raw, k) => {
    const { name } = raw;
    if (!columns.has(name)) return columns.set(name, interpretColumn(raw, marks[k], convention));
    const location = { file: path, line: records.lines[first - 1], hint: 'Rename one of them.' };
    const error = new InputError(`Two columns are named ${quote(name)}.`, location);
    return columns.set(name, { name, type: 'faulty', error });
  });
  return { path, columns: [...columns.values()], rows: lines.length, lines, comments: records.comments };
}
