import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { renderPage } from '@ergode/report';
import { writeReport } from '@ergode/runtime';

/** Builds the page of a run or a sweep from its folder, and gives its path. */
export function writePage(folder: string): string {
  // This file is loaded on demand, so the build puts it in chunks/, and the script in the folder above.
  const text = readFileSync(new URL('../page-script.js', import.meta.url), 'utf8');
  const script = { text, sha256: createHash('sha256').update(text).digest('base64') };
  return writeReport(folder, (run) => renderPage(run, script));
}

export function reportCommand(folder: string): void {
  process.stdout.write(`${writePage(folder)}\n`);
}
