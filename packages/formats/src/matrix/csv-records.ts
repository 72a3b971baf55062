import { InputError } from '@ergode/kernel';
import { CsvError, parse } from 'csv-parse/sync';

export interface CsvRecord {
  readonly line: number;
  readonly cells: readonly string[];
}

/** Excel's way of naming the delimiter. */
const DECLARATION = /^"?sep=(.)"?[^\S\n]*(?=\n)/i;
const SAMPLE_LINES = 50;

/** Judges by lines of numbers, since a title may hold any mark. A space stands for any run of blanks. */
export function detectDelimiter(text: string): string {
  const declared = DECLARATION.exec(text);
  if (declared) return declared[1];
  const lines = text.split('\n').filter((line) => /\d/.test(line) && !/^\s*[#%]/.test(line));
  const numeric = lines.filter((line) => !/[a-cf-z]/i.test(line));
  const sample = (numeric.length > 0 ? numeric.slice(-SAMPLE_LINES) : lines.slice(-1))
    .map((line) => line.replace(/"[^"]*"/g, '0').trim())
    .join('\n');
  const found = [';', '|'].find((mark) => sample.includes(mark));
  if (found) return found;
  // Between blank-separated numbers, a comma with a digit on each side is a decimal mark.
  const blankSeparated = /\d[ \t]+[-+\u2212]?\d/.test(sample) || sample.includes('\t');
  if (sample.includes(',') && (!blankSeparated || /(?<!\d),|,(?!\d)/.test(sample))) return ',';
  return sample.split('\n').every((line) => line.includes('\t')) ? '\t' : ' ';
}

/** The records that hold something, with trimmed cells. Lines that start with # or % are comments. */
export function splitRecords(path: string, text: string, delimiter: string): CsvRecord[] {
  const records: CsvRecord[] = [];
  let body = text.replace(DECLARATION, '').replace(/^[^\S\n]*(?:#(?![A-Z/0]+[!?]|N\/A)|%).*/gm, '');
  if (delimiter === ' ') body = body.replace(/[^\S\n]+/g, ' ').replace(/^ | $/gm, '');
  // csv-parse takes a quote as one only at the very edge of a cell.
  else body = body.replace(/ +"/g, '"').replace(/" +/g, '"');
  try {
    parse(body, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      on_record: (raw: string[], { lines }) => {
        const cells = raw.map((cell) => cell.trim());
        if (cells.some((cell) => cell !== '')) records.push({ line: lines, cells });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`The CSV is malformed. ${error.message}.`, { file: path, line: Number(error.lines) });
  }
  return records;
}
