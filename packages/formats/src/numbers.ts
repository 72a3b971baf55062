/** Fortran writes D or Q for E, and drops the letter before an exponent of three digits. */
const REAL = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d{3}))?$/i;

/** A finite decimal number as C, Fortran or a word processor writes it. NaN for anything else. */
export function parseReal(field: string): number {
  let value = Number(field);
  // `Number` also takes blank text, 0x1F, 0o7 and 0b1.
  if (Number.isNaN(value) || (Number.isInteger(value) && !REAL.test(field))) {
    const parts = REAL.exec(field.replaceAll('\u2212', '-'));
    value = parts ? Number(`${parts[1]}e${parts[2] ?? parts[3] ?? 0}`) : NaN;
  }
  return Number.isFinite(value) ? value : NaN;
}

/** A piece of a user's file, short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** Says why `parseReal` gave NaN. */
export function describeBadNumber(field: string): string {
  if (field.includes('*') && /^[*.+-]+$/.test(field)) {
    return `The value is ${quote(field)}: a number overflowed its Fortran format.`;
  }
  if (/^[+-]?(nan|inf)/i.test(field) || REAL.test(field)) return `The value ${quote(field)} is not finite.`;
  if (/^[+-]?\d+,\d+(e[+-]?\d+)?$/i.test(field)) return `The value ${quote(field)} needs a decimal point, not a comma.`;
  return `${quote(field)} is not a number.`;
}
