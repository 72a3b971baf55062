import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvField } from '@ergode/formats';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scratchFolders } from '../../test/workspace';
import { TraceFile } from '../folder/trace';
import { sweepCsv } from '../sweep/table';
import { checkedHints } from './hints';
import { thinTrace } from './thin-trace';

const folderOf = scratchFolders();
const thinned = (text: string, wanted?: string[]) => thinTrace(join(folderOf({ 't.csv': text }), 't.csv'), wanted);

describe('thinning a trace', () => {
  test('gives the range and the mean of every bin', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 5000 }), fc.integer({ min: 1, max: 999 }), (rows, stride) => {
        const values = Array.from({ length: rows }, (_, k) => ((k * stride) % 1009) - 500);
        const trace = thinned(`step,v\n${values.map((value, k) => `${k + 1},${value}\n`).join('')}`)!;
        const size = trace.rowsPerBin;
        const bins = Array.from({ length: Math.ceil(rows / size) }, (_, k) => values.slice(k * size, (k + 1) * size));
        expect(bins.length).toBeLessThanOrEqual(1024);
        expect(bins.length).toBeGreaterThanOrEqual(Math.min(rows, 512));
        expect(trace.columns).toEqual([
          {
            name: 'v',
            low: bins.map((bin) => Math.min(...bin)),
            mean: bins.map((bin) => bin.reduce((a, b) => a + b) / bin.length),
            high: bins.map((bin) => Math.max(...bin)),
          },
        ]);
        expect([trace.rows, trace.firstSteps[0], trace.lastSteps.at(-1)]).toEqual([rows, 1, rows]);
      }),
      { numRuns: 15 },
    );
  });

  test('leaves gaps for what is not finite, and drops a row that a kill cut short', () => {
    expect(thinned('\uFEFFstep,v\r\n1,NaN\r\n2,3\r\n3,Infinity\r\n4,12')).toMatchObject({
      rows: 3,
      columns: [{ name: 'v', mean: [null, 3, null] }],
    });
    expect([thinned(''), thinned('step,v\n'), thinned('step,"v\n1,2\n')]).toEqual([undefined, undefined, undefined]);
  });

  test('says so if another program has changed the file', () => {
    expect(thinned('step,v\n1,2\n\n')).toMatchObject({ rows: 1, altered: false });
    expect(thinned('step,v\n1,2-\n2,\n3,4\n')).toMatchObject({ rows: 1, altered: true });
    for (const text of ['step;v\n1;2,5\n', 'step,v\r1,2\r', 'v,step\n2,1\n']) {
      expect(thinned(text)).toMatchObject({ rows: 0, columns: [], altered: true });
    }
  });

  test('reads back any name', () => {
    const name = fc.string({ unit: fc.constantFrom(...'a=+-@;,"\n\r\t é'), minLength: 1 });
    fc.assert(
      fc.property(fc.array(name, { minLength: 1, maxLength: 3 }), (names) => {
        const trace = thinned(`step,${names.map((each) => csvField(each))}\n1,${names.map(() => 2)}\n`)!;
        expect(trace.columns.map((column) => column.name)).toEqual(names);
      }),
    );
  });

  test('keeps the wanted columns of a trace that has too many', () => {
    const names = Array.from({ length: 300 }, (_, k) => `c${k}`);
    const trace = thinned(`step,${names}\n1,${[...names.keys()]}\n`, ['c299'])!;
    expect([trace.columnsLeftOut, trace.columns[0].name, trace.columns[0].mean]).toEqual([100, 'c299', [299]]);
  });
});

describe('plot hints', () => {
  const check = (give: () => unknown[]) => {
    const warnings: string[] = [];
    return { hints: checkedHints(give, (warning) => warnings.push(warning)), warnings };
  };
  const histogram = { type: 'histogram', title: 'h', edges: Float64Array.of(0, 1, 2), heights: [NaN, 1] };

  test('become plain JSON, and a bad one costs only itself', () => {
    const { hints, warnings } = check(() => [{ ...histogram, edges: [0] }, histogram, { type: 'pie' }, undefined]);
    expect(hints).toEqual([{ ...histogram, edges: [0, 1, 2], heights: [null, 1] }]);
    expect(warnings).toEqual(
      [/plot 0: it needs one more edge/, /plot 2, for its "type"/, /plot 3/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
  });

  test('are bounded in number and in size', () => {
    expect(check(() => Array(150).fill(histogram)).hints).toHaveLength(100);
    const huge = { type: 'heat-map', title: 'm', values: Array(1000).fill(Array(1000).fill(1)) };
    expect(check(() => [huge, histogram])).toMatchObject({
      hints: [{ title: 'h' }],
      warnings: [expect.stringMatching(/1.5 MB/)],
    });
  });

  test('that throw are a warning', () => {
    expect(check(() => JSON.parse('{')).warnings).toEqual([expect.stringMatching(/could not give its plots/)]);
  });
});

test('no text in a trace or a sweep starts a cell as a formula, whether commas or semicolons part the cells', () => {
  const formula = /(^"?|[;\r\n]"?)\s*[=+\-@]/;
  for (const text of ['=1+1', '+x', '-x', '@SUM(A1)', ' =x', '\t=x', 'a;=x', 'a\n=x']) {
    const path = join(folderOf({}), 'trace.csv');
    const trace = new TraceFile(path, 0, () => undefined);
    trace.add(1, { [text]: 1 });
    trace.flush();
    trace.close();
    const point = { point: 0, values: { [text]: text }, results: { [`${text}2`]: { value: text } }, warnings: [text] };
    const table = sweepCsv({ sweep: [text], points: [{ ...point, status: 'failed', failure: text }] });
    const cells = [readFileSync(path, 'utf8'), table].flatMap((csv) => csv.split(','));
    expect(cells.filter((cell) => formula.test(cell))).toEqual([]);
    expect(cells.filter((cell) => cell.includes("'"))).toHaveLength(7);
  }
});
