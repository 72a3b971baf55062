import { csvField } from '@ergode/formats';
import * as fs from 'node:fs';
import { RunError, type TraceRow } from '@ergode/kernel';
import { writing } from './durable';

/** The trace as a CSV file. A number has the fewest digits that read back to the same value. */
export class TraceFile {
  private readonly descriptor: number;
  private names?: string[];
  private text = '';
  private length: number;

  /** Goes on from the first `kept` bytes. The rest are rows that came after the checkpoint. */
  constructor(
    private readonly path: string,
    kept: number,
    warn: (message: string) => void,
  ) {
    const found = fs.statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    this.length = kept;
    if (found < kept) {
      warn(`The trace has been cut since the checkpoint, so it now has a gap. The results do not depend on it.`);
      this.length = found > 0 ? fs.readFileSync(path).lastIndexOf('\n') + 1 : 0;
    }
    if (found > this.length) writing(path, () => fs.truncateSync(path, this.length));
    this.descriptor = writing(path, () => fs.openSync(path, 'a'));
  }

  add(step: number, row: TraceRow): void {
    if (!this.names) {
      this.names = Object.keys(row).filter((name) => name !== 'step');
      if (this.length === 0) this.text = `${['step', ...this.names].map((name) => csvField(name)).join(',')}\n`;
    }
    let line = `${step}`;
    for (const name of this.names) {
      const value = row[name];
      if (typeof value !== 'number') throw new RunError(`Step ${step} gave no number for the trace value "${name}".`);
      line += `,${value}`;
    }
    this.text += `${line}\n`;
  }

  flush(): void {
    const bytes = Buffer.from(this.text);
    this.text = '';
    writing(this.path, () => fs.writeFileSync(this.descriptor, bytes));
    this.length += bytes.length;
  }

  /** Puts every row on the disk, and gives the length of the file. */
  sync(): number {
    this.flush();
    writing(this.path, () => fs.fsyncSync(this.descriptor));
    return this.length;
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }
}
