import * as fs from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError, type PointResult, type ResultDocument, type StoredRun, type SweepDocument } from '@ergode/kernel';
import { valueAt } from '../experiment/tree';
import { writeWhole, writing } from '../folder/durable';
import { EXPERIMENT, RECORD, REPORT, RESULT, TRACE, UNFINISHED } from '../folder/layout';
import { readRecord, type RunRecord } from '../folder/record';
import { FORMAT } from '../folder/sealed-json';
import { FAILURE, pointFolder, pointName, POINTS, TABLE } from '../sweep/layout';
import { isSweepRecord, type SweepRecord } from '../sweep/record';
import { checkedHints } from './hints';
import { thinTrace } from './thin-trace';

type Document = ResultDocument | SweepDocument;

/** How a command ended. Without either, it was stopped before it had anything to say. */
export interface Parting {
  readonly document?: Document;
  readonly failure?: string;
  /** For a run that has no document. */
  readonly warnings?: readonly string[];
}

function textIn(folder: string, name: string): string | undefined {
  const path = join(folder, name);
  return fs.existsSync(path) ? fs.readFileSync(path, 'utf8').replace(/^\uFEFF/, '') : undefined;
}

function jsonIn<T>(folder: string, name: string): T | undefined {
  try {
    return (JSON.parse(textIn(folder, name) ?? 'null') as T | null) ?? undefined;
  } catch {
    return undefined;
  }
}

function resultIn(folder: string): Document | undefined {
  const document = jsonIn<Partial<ResultDocument & SweepDocument>>(folder, RESULT);
  if ((document?.format ?? 0) > FORMAT) {
    throw new InputError(
      `This file has format ${document?.format}, and this version of Ergode reads up to ${FORMAT}.`,
      {
        file: join(folder, RESULT),
        hint: 'Use the newer version that wrote it.',
      },
    );
  }
  const whole = document?.inputs && (Array.isArray(document.points) || (document.results && document.warnings));
  return whole ? (document as Document) : undefined;
}

/** It changes when a run or a sweep goes on, which outdates the note of how it last ended. */
function progressOf(folder: string): number {
  return [TRACE, TABLE].reduce(
    (sum, name) => sum + (fs.statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );
}

/** Keeps what a run without a result.json had to say, so that its page can be built again. */
export function noteParting(folder: string, parting: Parting): void {
  const path = join(folder, UNFINISHED);
  writing(path, () => {
    if (parting.document?.finished && fs.existsSync(join(folder, RESULT))) fs.rmSync(path, { force: true });
    else writeWhole(path, `${JSON.stringify({ format: FORMAT, progress: progressOf(folder), ...parting })}\n`);
  });
}

function partingIn(folder: string): Parting {
  const parting = jsonIn<Parting & { progress: number }>(folder, UNFINISHED);
  return parting?.progress === progressOf(folder) ? parting : {};
}

/** A point's failure.txt may go on with a stack trace. */
function failureIn(folder: string): string | undefined {
  return textIn(folder, FAILURE)
    ?.split(/\n\s+at /)[0]
    .trim();
}

/** A sweep that was killed, or still runs, from the folders of its points. */
function sweepSoFar(folder: string, { version, inputs, sweep }: SweepRecord): StoredRun['document'] {
  const points = sweep.points.map((key, point): PointResult => {
    const own = pointFolder(folder, point);
    const [result, failure] = [resultIn(own) as ResultDocument | undefined, failureIn(own)];
    const { method, seed, results = {}, warnings = [] } = (failure === undefined && result) || {};
    const status = failure !== undefined ? 'failed' : result ? 'finished' : 'pending';
    return {
      point,
      values: JSON.parse(key) as PointResult['values'],
      method,
      seed,
      status,
      results,
      warnings,
      failure,
    };
  });
  const paths = [...new Set(points.flatMap(({ values }) => Object.keys(values)))];
  return { format: 1, version, inputs, finished: false, sweep: paths, points };
}

function runSoFar({ version, inputs, identity }: RunRecord, warnings: readonly string[]): StoredRun['document'] {
  const [method, seed] = [String(valueAt(identity, ['method', 'use'])), Number(identity.seed)];
  return { format: 1, version, inputs, finished: false, method, seed, results: {}, warnings };
}

function documentSoFar(folder: string, warnings: readonly string[] = []): StoredRun['document'] {
  if (!holdsRecord(folder)) {
    const found = fs.statSync(folder, { throwIfNoEntry: false });
    const lack = found?.isDirectory() ? `it has no ${RECORD}, and no whole ${RESULT}` : 'it is a file';
    throw new InputError(found ? `This is not the folder of a run: ${lack}.` : 'There is no such folder.', {
      file: folder,
      hint: 'Name a folder that `ergode run` wrote.',
    });
  }
  const { record } = readRecord(folder);
  const damage = fs.existsSync(join(folder, RESULT)) ? [`${RESULT} is damaged. Resuming the run writes it again.`] : [];
  return isSweepRecord(record) ? sweepSoFar(folder, record) : runSoFar(record, [...damage, ...warnings]);
}

export function holdsRecord(folder: string): boolean {
  return fs.existsSync(join(folder, RECORD));
}

export function pageIn(folder: string): string | undefined {
  const path = join(folder, REPORT);
  return fs.statSync(path, { throwIfNoEntry: false })?.isFile() ? path : undefined;
}

/** Reads a run or a sweep in any state. It loads no plugin, takes no lock and writes nothing. */
export function readStoredRun(folder: string): StoredRun {
  const pointFailure = failureIn(folder);
  const result = pointFailure === undefined ? resultIn(folder) : undefined;
  const parting = result ? {} : partingIn(folder);
  const { failure = pointFailure } = parting;
  const document = result ?? parting.document ?? documentSoFar(folder, parting.warnings);
  const status = document.finished ? 'finished' : failure === undefined ? 'unfinished' : 'failed';
  const experiment = textIn(folder, EXPERIMENT) ?? (holdsRecord(folder) ? readRecord(folder).record.experiment : '');
  const run = { name: basename(resolve(folder)), status, failure, experiment } as const;
  if ('points' in document) {
    const paged = document.points.filter(({ point }) => pageIn(pointFolder(folder, point)));
    const pages = Object.fromEntries(
      paged.map(({ point }) => [point, `${POINTS}/${pointName(Number(point))}/${REPORT}`]),
    );
    return { ...run, document, pages };
  }
  const plots = checkedHints(
    () => document.plots ?? [],
    () => undefined,
  );
  const wanted = plots.flatMap((hint) => (hint.type === 'trace' ? [hint.column] : []));
  const trace = fs.existsSync(join(folder, TRACE)) ? thinTrace(join(folder, TRACE), wanted) : undefined;
  return { ...run, document: { ...document, plots }, trace };
}

/** In a sweep of at most this many points, each gets a page. */
const MOST_PAGED_POINTS = 12;

/** Writes a folder's page, and gives its path. For a sweep it also renews the pages of its points. */
export function writeReport(folder: string, render: (run: StoredRun) => string): string {
  let run = readStoredRun(folder);
  if ('points' in run.document) {
    const { points } = run.document;
    const due = points.filter(({ point }) => points.length <= MOST_PAGED_POINTS || run.pages?.[point]);
    for (const own of due.map(({ point }) => pointFolder(folder, Number(point))).filter(holdsRecord)) {
      try {
        writeReport(own, render);
      } catch (error) {
        // The sweep's own page says what is wrong with a damaged point.
        if (!(error instanceof InputError)) throw error;
      }
    }
    if (due.length > 0) run = readStoredRun(folder);
  }
  const path = join(folder, REPORT);
  writing(path, () => writeWhole(path, render(run)));
  return path;
}
