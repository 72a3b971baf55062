import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type PointResult, RunError, type SweepDocument } from '@ergode/kernel';
import { writeWhole, writing } from '../folder/durable';
import { RESULT } from '../folder/layout';
import { documentJson } from '../folder/run-folder';
import { packError } from '../threads/messages';
import type { CheckedSweep } from './check';
import { TABLE } from './layout';
import { nameOf, valuesByName } from './points';
import { failureText, type PointEnd } from './run-point';
import { sweepCsv } from './table';

/** Rewriting the table gets at most this share of the time. */
const WRITING_SHARE = 0.02;

/** The state of every point, and the files that show it. They are left alone until `open` is called. */
export class Ledger {
  readonly sweep: readonly string[];
  readonly counts = { ended: 0, failed: 0 };
  private readonly rows = new Map<number, PointResult>();
  private folder?: string;
  private timer?: NodeJS.Timeout;
  private writeDue = 0;

  constructor({ points }: CheckedSweep, seed: number) {
    this.sweep = [...new Set(points.flatMap(({ values }) => values.map(nameOf)))];
    for (const { number, values, plan, refusal } of points) {
      this.rows.set(number, {
        point: number,
        values: valuesByName(values),
        ...(plan && { method: plan.method.component.name, seed: plan.seed ?? seed }),
        status: 'pending',
        results: {},
        warnings: [],
      });
      if (refusal) this.enter(number, { status: 'failed', results: {}, warnings: [], error: packError(refusal) });
    }
  }

  get points(): PointResult[] {
    return [...this.rows.values()];
  }

  /** From now on, the table in `folder` follows the points. */
  open(folder: string): void {
    if (this.folder !== undefined) return;
    this.folder = folder;
    this.attempt(RESULT, (path) => rmSync(path, { force: true }));
    this.writeSoon();
  }

  enter(number: number, { error, ...end }: PointEnd): void {
    const row = this.rows.get(number) as PointResult;
    this.rows.set(number, { ...row, ...end, ...(error && { failure: failureText(error) }) });
    if (end.status !== 'stopped') this.counts.ended++;
    if (end.status === 'failed') this.counts.failed++;
    if (this.folder !== undefined) this.writeSoon();
  }

  /** Writes the last table, and the result of a finished sweep. Gives a sentence for each write that failed. */
  save(document: SweepDocument): string[] {
    this.close();
    return [
      ...this.attempt(TABLE, (path) => writeWhole(path, sweepCsv(document))),
      ...(document.finished ? this.attempt(RESULT, (path) => writeWhole(path, documentJson(document))) : []),
    ];
  }

  close(): void {
    clearTimeout(this.timer);
  }

  /** A write that fails does not stop the points. The last one reports it. */
  private writeSoon(): void {
    this.timer ??= setTimeout(
      () => {
        const start = performance.now();
        this.attempt(TABLE, (path) => writeWhole(path, sweepCsv(this)));
        this.writeDue = start + (performance.now() - start) / WRITING_SHARE;
        this.timer = undefined;
      },
      Math.max(0, this.writeDue - performance.now()),
    );
  }

  private attempt(name: string, write: (path: string) => void): string[] {
    if (this.folder === undefined) return [];
    const path = join(this.folder, name);
    try {
      writing(path, () => write(path));
      return [];
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      return [error.message];
    }
  }
}
