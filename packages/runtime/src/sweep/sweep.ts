import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '@ergode/formats';
import { InputError, RunError, type SweepDocument } from '@ergode/kernel';
import { meet, totalCost } from '../execute';
import type { ExperimentSource } from '../experiment/source';
import { readRecord, writeRecord } from '../folder/record';
import { RunFolder } from '../folder/run-folder';
import type { Order } from '../job';
import { citationsOf } from '../report/citations';
import { newFolder, orderOf, type ResumeOptions, type RunOptions, UnsavedResult } from '../run';
import { unpackError } from '../threads/messages';
import { VERSION } from '../version';
import { type CheckedSweep, checkSweep } from './check';
import { dealPoints, type SweepOrder } from './deal';
import { POINTS, TABLE } from './layout';
import { Ledger } from './ledger';
import { recordOf, resumedSource, type SweepRecord } from './record';
import type { PointEnd } from './run-point';
import { copyPoint, readStoredPoints, type StoredPoint } from './stored-point';

/** A sweep that a signal stopped, with its points so far. */
export class StoppedSweep extends RunError {
  constructor(readonly document: SweepDocument) {
    super('A signal stopped the sweep.');
  }
}

interface Start {
  readonly sweep: CheckedSweep;
  readonly order: Order;
  readonly folder?: RunFolder;
  readonly stored?: ReadonlyMap<number, StoredPoint>;
  /** What this process had used before the sweep, and is not to count. */
  readonly cpuBefore: number;
}

function cpuSoFar({ countStartUp }: ResumeOptions): number {
  const { user, system } = process.cpuUsage();
  return countStartUp ? 0 : (user + system) / 1e6;
}

/** Runs the points that have not finished. If every point is refused before its first step, so is the sweep. */
async function runPoints(
  { sweep, order, folder, stored, cpuBefore }: Start,
  options: ResumeOptions,
): Promise<SweepDocument> {
  const { onEvent, cluster } = options;
  const ledger = new Ledger(sweep, order.drawnSeed);
  for (const [number, { result }] of stored ?? []) {
    if (result) ledger.enter(number, { status: 'finished', results: result.results, warnings: result.warnings });
  }
  const tasks = sweep.points
    .filter(({ number, refusal }) => !refusal && !stored?.get(number)?.result)
    .map(({ number, values }) => ({ number, values }));
  const [total, skipped, start] = [sweep.points.length, ledger.counts.ended, performance.now()];
  const report = (): void =>
    onEvent?.({ type: 'points', total, skipped, ...ledger.counts, seconds: (performance.now() - start) / 1000 });
  const ends = new Map<number, PointEnd>();
  let stepped = false;

  const given = { ...order, folder: folder?.realPath, tasks, seconds: sweep.seconds, sentAt: Date.now() };
  const meeting = meet<SweepOrder>(given, options);
  onEvent?.({ type: 'started', seed: order.drawnSeed, folder: folder?.path });
  report();
  const stopped = await dealPoints(meeting, options, (news) => {
    if ('end' in news) {
      ends.set(news.number, news.end);
      ledger.enter(news.number, news.end);
      report();
    } else {
      stepped = true;
      if (folder) ledger.open(folder.path);
    }
  }).finally(() => ledger.close());
  const { cpuSeconds, peakMemoryBytes } = totalCost(options);

  const errors = tasks.map(({ number }) => ends.get(number)?.error);
  if (!stepped && ledger.counts.failed === total && errors[0] && errors.every((error) => error?.kind === 'input')) {
    throw unpackError(errors[0]);
  }
  const ranks = cluster?.size ?? 1;
  const document: SweepDocument = {
    format: 1,
    version: VERSION,
    finished: ledger.counts.ended === total,
    sweep: ledger.sweep,
    points: ledger.points,
    inputs: sweep.inputs,
    citations: citationsOf(sweep.points.flatMap(({ plan }) => plan?.method ?? [])),
    usage: {
      threads: ranks * (options.worker === undefined ? 1 : meeting.threads),
      ranks,
      pointsRun: ends.size,
      wallSeconds: (Date.now() - order.startedAt) / 1000,
      cpuSeconds: cpuSeconds - cpuBefore,
      peakMemoryBytes,
    },
  };
  if (folder) ledger.open(folder.path);
  const failures = ledger.save(document);
  if (failures.length > 0) throw new UnsavedResult(failures.join('\n'), document);
  if (stopped && !document.finished) throw new StoppedSweep(document);
  return document;
}

/** Runs `action` in a folder that must be new to sweeps, and takes away what a refused sweep wrote there. */
async function inNewFolder(folder: RunFolder, action: () => Promise<SweepDocument>): Promise<SweepDocument> {
  const held = [POINTS, TABLE].find((name) => existsSync(join(folder.path, name)));
  try {
    if (held === undefined) return await action();
    const hint = 'Name another folder with --out.';
    throw new InputError(`This folder already holds a sweep (it has ${held}).`, { file: folder.path, hint });
  } catch (error) {
    if (error instanceof InputError && held === undefined) {
      rmSync(join(folder.path, POINTS), { recursive: true, force: true });
      folder.discardIfUnused();
    }
    throw error;
  } finally {
    folder.close();
  }
}

export async function runSweep(source: ExperimentSource, options: RunOptions): Promise<SweepDocument> {
  const cpuBefore = cpuSoFar(options);
  const order = orderOf(source, options);
  const sweep = await checkSweep(source, options);
  const folder = await newFolder(source, options);
  if (!folder) return runPoints({ sweep, order, cpuBefore }, options);
  return inNewFolder(folder, () => {
    writeRecord(folder.path, recordOf(sweep, order.drawnSeed, folder.realPath));
    return runPoints({ sweep, order, folder, cpuBefore }, options);
  });
}

/** Checks a stored sweep with its overrides, and changes nothing. */
async function readSweep(
  path: string,
  options: ResumeOptions,
): Promise<Required<Omit<Start, 'folder'>> & { earlier: SweepRecord }> {
  const cpuBefore = cpuSoFar(options);
  const read = readRecord(path, options.set);
  // With the edits that experiment.yaml has had since, so that taking back a flag does not lose them.
  const experiment = decodeText({ path: read.source.name, bytes: () => read.source.contents as Uint8Array });
  const earlier = { ...(read.record as SweepRecord), experiment };
  const source = resumedSource(read.source, earlier);
  const order = { ...orderOf(source, options), drawnSeed: earlier.identity.seed };
  const sweep = await checkSweep(source, options, earlier.sweep.points);
  return { sweep, order, stored: readStoredPoints(sweep, path, order.drawnSeed), cpuBefore, earlier };
}

async function resumeInCopy(path: string, out: string, options: ResumeOptions): Promise<SweepDocument> {
  const { earlier, ...start } = await readSweep(path, options);
  const { sweep, order, stored } = start;
  const folder = await RunFolder.at(out);
  return inNewFolder(folder, async () => {
    for (const point of sweep.points) {
      const old = stored.get(point.number);
      if (old) await copyPoint(sweep, point, old, { from: path, to: out });
    }
    writeRecord(out, recordOf(sweep, order.drawnSeed, folder.realPath, earlier));
    return runPoints({ ...start, folder }, options);
  });
}

export async function resumeSweep(path: string, options: ResumeOptions): Promise<SweepDocument> {
  if (options.out !== undefined) return resumeInCopy(path, options.out, options);
  const folder = await RunFolder.reopen(path);
  try {
    const { earlier, ...start } = await readSweep(path, options);
    const record = recordOf(start.sweep, start.order.drawnSeed, folder.realPath, earlier);
    writeRecord(path, record);
    return await runPoints({ ...start, folder }, options).catch((error: unknown) => {
      // The refused change is taken back, but a number once given to a point stays its own.
      if (error instanceof InputError) {
        const restored: SweepRecord = { ...earlier, sweep: { ...earlier.sweep, points: record.sweep.points } };
        writeRecord(path, restored);
      }
      throw error;
    });
  } finally {
    folder.close();
  }
}
