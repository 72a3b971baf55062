// Where the list separator is a semicolon, a spreadsheet starts a cell after each one, and after a line break too.
const FORMULA = /^(?=[\t\r])|(?<=^|[;\r\n])(?=[ \t]*[=+\-@])/g;
const GUARD = /^'(?=[\t\r])|(?<=^|[;\r\n])'(?=[ \t]*[=+\-@])/g;

/** Quotes text as RFC 4180 asks, and puts an apostrophe before what a spreadsheet would read as a formula. */
export function csvField(text: string, { alwaysQuoted = false } = {}): string {
  const guarded = text.replace(FORMULA, "'");
  return alwaysQuoted || /[",\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** A field's text without the apostrophes that `csvField` added. */
export function unguarded(text: string): string {
  return text.replace(GUARD, '');
}
