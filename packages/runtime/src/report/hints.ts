import type { PlotHint } from '@ergode/kernel';
import { z } from 'zod';

const MOST_HINTS = 100;
/** As JSON, for all the hints of a run. */
const MOST_BYTES = 1.5e6;

function hintSchema(): z.ZodType<PlotHint> {
  const numbers = z.array(z.number().nullable());
  const positions = z.array(z.union([z.number(), z.string(), z.null()]));
  const text = z.string().optional();
  const axis = z.object({ label: text, unit: text, log: z.boolean().optional() }).optional();
  const titled = { title: z.string(), note: text, section: text };
  const plane = { ...titled, x: axis, y: axis };
  const same = (...lists: (readonly unknown[] | undefined)[]): boolean =>
    lists.every((list) => list === undefined || list.length === lists[0]?.length);
  const grid = z
    .array(numbers.min(1))
    .min(1)
    .refine((rows) => same(...rows), 'its rows differ in length');
  const curve = z
    .object({
      label: text,
      x: positions,
      y: numbers,
      error: numbers.optional(),
      style: z.enum(['line', 'points']).optional(),
    })
    .refine(({ x, y, error }) => same(x, y, error), '"x", "y" and "error" differ in length');
  return z.discriminatedUnion('type', [
    z.object({
      type: z.literal('trace'),
      ...titled,
      column: z.string(),
      y: axis,
      burnIn: z.number().optional(),
      level: z.number().nullish(),
    }),
    z.object({ type: z.literal('curves'), ...plane, curves: z.array(curve).min(1) }),
    z
      .object({ type: z.literal('histogram'), ...plane, edges: numbers, heights: numbers })
      .refine(({ edges, heights }) => edges.length === heights.length + 1, 'it needs one more edge than heights'),
    z.object({ type: z.literal('ranks'), ...titled, counts: grid, chains: positions.optional() }),
    z
      .object({
        type: z.literal('heat-map'),
        ...plane,
        color: axis,
        values: grid,
        rows: positions.optional(),
        columns: positions.optional(),
      })
      .refine(
        ({ values, rows, columns }) => same(values, rows) && same(values[0], columns),
        '"rows" and "columns" do not fit "values"',
      ),
    z
      .object({
        type: z.literal('field'),
        ...plane,
        color: axis,
        points: z.object({ x: numbers, y: numbers }),
        values: numbers,
      })
      .refine(({ points, values }) => same(values, points.x, points.y), '"points" and "values" differ in length'),
  ]);
}

let schema: z.ZodType<PlotHint> | undefined;

function typedArraysAsLists(_: string, value: unknown): unknown {
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}

/** The hints that are well formed and fit, as JSON would give them back. Each of the others gets a warning. */
export function checkedHints(give: () => readonly unknown[], warn: (message: string) => void): PlotHint[] {
  const kept: PlotHint[] = [];
  let bytes = 0;
  try {
    for (const [index, hint] of give().entries()) {
      const json = JSON.stringify(hint ?? null, typedArraysAsLists);
      if (kept.length === MOST_HINTS || bytes + json.length > MOST_BYTES) {
        warn(`The report leaves out some plots: a run may have ${MOST_HINTS}, of ${MOST_BYTES / 1e6} MB in all.`);
        continue;
      }
      // Compiling the schema would take longer than checking these few hints.
      const { data, error } = (schema ??= hintSchema()).safeParse(JSON.parse(json), { jitless: true });
      if (data) {
        kept.push(data);
        bytes += json.length;
      } else {
        const [{ path, message }] = error.issues;
        warn(
          `The report leaves out plot ${index}${path.length > 0 ? `, for its "${path.join('.')}"` : ''}: ${message}.`,
        );
      }
    }
  } catch (error) {
    warn(`The method could not give its plots: ${error instanceof Error ? error.message : String(error)}`);
  }
  return kept;
}
