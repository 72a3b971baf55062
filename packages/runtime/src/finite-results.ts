import type { Results, Value } from '@ergode/kernel';

/** JSON has no NaN or infinity, so each becomes `null`, with a warning that says what it was. */
export function finiteResults(results: Results, warn: (message: string) => void): Results {
  const finite = (value: Value, what: string): Value => {
    if (typeof value === 'object' && value !== null) return Array.from(value, (item) => finite(item, what));
    if (typeof value !== 'number' || Number.isFinite(value)) return value;
    warn(`The ${what} came out as ${value}, and is reported as null.`);
    return null;
  };
  return Object.fromEntries(
    Object.entries(results).map(([name, quantity]) => [
      name,
      {
        ...quantity,
        value: finite(quantity.value, `value of "${name}"`),
        ...(quantity.error !== undefined && { error: finite(quantity.error, `error of "${name}"`) }),
      },
    ]),
  );
}
