import type { ResultDocument, SweepDocument } from '@ergode/kernel';
import {
  holdsRecord,
  noteParting,
  type Parting,
  type RunEvent,
  type RunOptions,
  StoppedElsewhere,
  StoppedSweep,
  UnsavedResult,
} from '@ergode/runtime';

type Document = ResultDocument | SweepDocument;

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `start`, and then writes the page of its folder, however it ended. A page that fails is only a warning. */
export async function withReport(
  options: RunOptions,
  start: (options: RunOptions) => Promise<Document>,
): Promise<Document> {
  let folder: string | undefined;
  const warnings: string[] = [];
  const onEvent = (event: RunEvent): void => {
    if (event.type === 'started') folder = event.folder;
    if (event.type === 'warning') warnings.push(event.message);
    options.onEvent?.(event);
  };
  const report = async (parting: Parting): Promise<void> => {
    if (folder === undefined || !holdsRecord(folder)) return;
    try {
      noteParting(folder, parting);
      (await import('./report-command')).writePage(folder);
    } catch (error) {
      const message = `The report is missing or out of date, so try \`ergode report ${folder}\`. ${messageOf(error)}`;
      options.onEvent?.({ type: 'warning', message });
    }
  };

  const document = await start({ ...options, onEvent }).catch(async (error: unknown) => {
    const stopped = error instanceof StoppedElsewhere || (options.signal?.aborted && error === options.signal.reason);
    if (error instanceof UnsavedResult || error instanceof StoppedSweep) await report({ document: error.document });
    else await report({ warnings, failure: stopped ? undefined : messageOf(error) });
    throw error;
  });
  await report({ document });
  return document;
}
