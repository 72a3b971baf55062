import { z } from 'zod';

/** A matrix as an experiment writes it: a list of rows of one length. `matrixFromRows` takes its output. */
export const matrixRows = z
  .array(z.array(z.number()).min(1))
  .min(1)
  .superRefine((rows, context) => {
    const ragged = rows.findIndex((row) => row.length !== rows[0].length);
    if (ragged < 0) return;
    const message = `this row has length ${rows[ragged].length}, but the first has length ${rows[0].length}`;
    context.addIssue({ code: 'custom', path: [ragged], message });
  });
