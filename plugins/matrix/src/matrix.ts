import { matrixFromRows, matrixRows, readMatrix } from '@ergode/formats';
import { defineOperator, InputError, inputFile, machineService, sparseColumns } from '@ergode/kernel';
import { z } from 'zod';
import { MatrixColumns } from './matrix-columns';
import { storageBytes, storeMatrix } from './stored-matrix';

const NUMBERED_LABELS = 'A header or a first column of numbers is read as data. Remove it if there is one.';

/** A real square matrix that is given entry by entry. A state is the number of a row, from 0. */
export const matrix = defineOperator({
  name: 'matrix',
  summary: 'A real square matrix from a list of rows, a Matrix Market file or a CSV file',
  provides: [sparseColumns],
  options: z.strictObject({
    file: inputFile().optional().describe('A Matrix Market or CSV file. Give this or rows'),
    rows: matrixRows.optional().describe('The matrix as a list of rows. Give this or file'),
  }),
  create({ file, rows }, context) {
    if (file && rows) throw new InputError('The matrix has both "file" and "rows". Give only one.', { option: 'rows' });
    if (!file && !rows) throw new InputError('The matrix needs either "file" or "rows".');
    const stored = context.communicator.share(() => {
      const entries = file ? readMatrix(file) : matrixFromRows(rows ?? []);
      const location = file ? { file: file.path } : { option: 'rows' };
      const size = `${entries.rows} × ${entries.columns}`;
      if (entries.rows !== entries.columns) {
        const hint = file && Math.abs(entries.rows - entries.columns) === 1 ? NUMBERED_LABELS : undefined;
        throw new InputError(`The matrix must be square, but it is ${size}.`, { ...location, hint });
      }
      const bytes = storageBytes(entries.rows, entries.values.length);
      if (bytes > context.service(machineService).memory) {
        throw new InputError(
          `This ${size} matrix needs ${(bytes / 2 ** 30).toFixed(1)} GiB, which does not fit in memory.`,
          location,
        );
      }
      const result = storeMatrix(entries);
      if (!Number.isFinite(result.spectrum.highest - result.spectrum.lowest)) {
        throw new InputError('The entries are so large that their sums overflow. Scale the matrix down.', location);
      }
      return result;
    });
    return new MatrixColumns(stored, context.communicator);
  },
});
