function exponentOf(value: number, digits: number): number {
  return Number(value.toExponential(digits - 1).split('e')[1]);
}

/** A number with no error bar: an integer in full, anything else to `digits` significant digits. */
export function formatNumber(value: number, digits = 12): string {
  if (Number.isSafeInteger(value) || !Number.isFinite(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e15 ? rounded.toExponential() : String(rounded);
}

/** `value ± error`, both rounded at the error's second significant digit. */
export function formatMeasurement(value: number, error: number): string {
  if (!(error > 0) || !Number.isFinite(error) || !Number.isFinite(value)) return `${formatNumber(value)} ± ${error}`;
  const last = exponentOf(error, 2) - 1;
  const leading = exponentOf(Math.max(Math.abs(value), error), 15);
  // An error below the value's own rounding would ask for digits that a double does not have.
  if (leading - last > 15) return `${formatNumber(value, 16)} ± ${error.toExponential(1)}`;

  const power = leading < -4 || leading > 8 ? leading : 0;
  const decimals = power - last;
  const rounded = (number: number): string => {
    const scaled = number / 10 ** power;
    const text =
      decimals >= 0 ? scaled.toFixed(decimals) : String(Math.round(scaled / 10 ** -decimals) * 10 ** -decimals);
    return Number(text) === 0 ? text.replace('-', '') : text;
  };
  const pair = `${rounded(value)} ± ${rounded(Number(error.toPrecision(2)))}`;
  return power === 0 ? pair : `(${pair})e${power}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(seconds < 0.995 ? 2 : 1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor(whole / 60) % 60} min`;
}

export function formatBytes(bytes: number): string {
  return bytes < 1e9 ? `${Math.round(bytes / 1e6)} MB` : `${Number((bytes / 1e9).toPrecision(3))} GB`;
}
