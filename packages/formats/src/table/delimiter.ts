import { mode } from 'simple-statistics';
import { isNumber } from '../csv/cells';
import { DECLARATION } from '../csv/records';

const SAMPLE_LINES = 200;
/** A comma may be a decimal mark and a blank may be padding, so they come last. */
const SEPARATORS: readonly (readonly [string, RegExp])[] = [
  [';', /;/],
  ['\t', /(?<!,)\t/],
  ['|', /\|/],
  [',', /,/],
  [' ', /(?<=\S)\s+(?=\S)/],
];

/** The first lines that are not comments, with one letter for each quoted cell that is not a number. */
function sampleLines(text: string): string[] {
  const lines: string[] = [];
  for (const [line] of text.matchAll(/.+/g)) {
    if (/^\s*"?#|^[\s,;]*$/.test(line)) continue;
    const plain = line.replace(/(?:"[^"]*")+/g, (cell) => (isNumber(cell.slice(1, -1)) ? '0' : 'q'));
    if (lines.push(plain) === SAMPLE_LINES) break;
  }
  return lines;
}

/** The mark that cuts most rows, and a line of names above them, into the same number of cells. */
export function detectDelimiter(text: string): string {
  const declared = DECLARATION.exec(text);
  if (declared) return declared[1];
  const lines = sampleLines(text);
  if (lines.length === 0) return ',';
  // Titles are at the top.
  const body = lines.slice(lines.length >> 1);
  const fits = SEPARATORS.map(([delimiter, pattern]) => {
    const width = mode(body.map((line) => line.split(pattern).length));
    const headings = lines.map((line) => line.split(pattern)).filter((cells) => !cells.some((c) => isNumber(c.trim())));
    const hasHeader = (cells: number): boolean => headings.some(({ length }) => length === cells);
    return { delimiter, width, headed: hasHeader(width), headedButForRowNames: width > 2 && hasHeader(width - 1) };
  });
  const cutting = fits.filter(({ width }) => width > 1);
  const best =
    cutting.find(
      ({ headed, headedButForRowNames, delimiter }) => headed || (headedButForRowNames && delimiter !== ','),
    ) ??
    // One column, perhaps with decimal commas.
    (body.every((line) => isNumber(line.trim())) ? undefined : cutting.at(0));
  if (best) return best.delimiter;
  // Ragged rows are reported against the mark that their header has.
  const ragged = SEPARATORS.slice(0, -1).find(
    ([, pattern]) => pattern.test(lines[0]) && body.some((line) => pattern.test(line)),
  );
  return ragged?.[0] ?? '\t';
}
