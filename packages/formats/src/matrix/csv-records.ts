import { DECLARATION, Records } from '../csv/records';

export interface CsvRecord {
  readonly line: number;
  readonly cells: readonly string[];
}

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
  const records = new Records(path, text, delimiter, '#%');
  return records.lines.map((line, record) => ({ line, cells: records.cells(record) }));
}
