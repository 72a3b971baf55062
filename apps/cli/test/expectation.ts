import { z } from 'zod';

const bounds = z.strictObject({
  /** A number, a label, or nested lists of them. `null` skips an element. */
  value: z.unknown().optional(),
  /** A number passes within abs + rel |value| + sigmas × its reported error. */
  abs: z.number().default(0),
  rel: z.number().default(0),
  sigmas: z.number().default(0),
  maxError: z.number().optional(),
  min: z.number().optional(),
  max: z.number().optional(),
});

/** NAME.expect.json. Unknown keys are refused, so that a misspelt bound cannot pass unchecked. */
export const expectationSchema = z.strictObject({
  source: z.string(),
  slow: z.boolean().default(false),
  results: z.record(z.string(), bounds).default({}),
  /** A pattern for one of the warnings. */
  warns: z.string().optional(),
  /** A pattern for standard error, with exit status 2. */
  refuses: z.string().optional(),
});

function compare(place: string, got: unknown, error: any, wanted: unknown, rule: z.output<typeof bounds>): string[] {
  if (wanted === null) return [];
  const fault = (problem: string) => [`${place} is ${JSON.stringify(got)}: ${problem}`];
  if (Array.isArray(wanted) && !(Array.isArray(got) && got.length === wanted.length)) {
    return fault(`expected a list of ${wanted.length}`);
  }
  if (Array.isArray(got) && (wanted === undefined || Array.isArray(wanted))) {
    if (got.length === 0 && wanted === undefined) return fault('expected numbers');
    return got.flatMap((each, i) => compare(`${place}[${i}]`, each, error?.[i], wanted?.[i], rule));
  }
  if (wanted !== undefined && typeof wanted !== 'number') return got === wanted ? [] : fault(`expected ${wanted}`);
  if (typeof got !== 'number') return fault('expected a number');

  const { abs, rel, sigmas, maxError, min = -Infinity, max = Infinity } = rule;
  if (got < min || got > max) return fault(`expected from ${min} to ${max}`);
  if (maxError !== undefined && !(typeof error === 'number' && error <= maxError)) {
    return fault(`its error is ${error}, and must be at most ${maxError}`);
  }
  if (wanted === undefined) return [];
  const allowed = abs + rel * Math.abs(wanted) + sigmas * (error ?? 0);
  return Math.abs(got - wanted) <= allowed ? [] : fault(`expected ${wanted} within ${allowed}`);
}

/** Every way in which a finished command misses an expectation. */
export function faultsOf(
  { results, warns, refuses }: z.output<typeof expectationSchema>,
  { status, stdout, stderr }: { status: number | null; stdout: string; stderr: string },
) {
  if (status !== (refuses === undefined ? 0 : 2)) return [`exit status ${status}: ${stderr}`];
  if (refuses !== undefined) return new RegExp(refuses).test(stderr) ? [] : [`no /${refuses}/ in: ${stderr}`];
  const document = JSON.parse(stdout);
  const faults = Object.entries(results).flatMap(([name, rule]) => {
    const quantity = document.results[name];
    return quantity ? compare(name, quantity.value, quantity.error, rule.value, rule) : [`${name} is missing`];
  });
  if (warns !== undefined && !document.warnings.some((warning: string) => new RegExp(warns).test(warning))) {
    faults.push(`no warning matches /${warns}/`);
  }
  return faults;
}
