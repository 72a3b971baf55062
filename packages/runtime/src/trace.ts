import { RunError, type TraceRow } from '@ergode/kernel';

/** Quotes a name as RFC 4180 asks, and keeps a spreadsheet from reading it as a formula. */
function csvField(name: string): string {
  const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Collects trace rows as CSV text. A number has the fewest digits that read back to the same value. */
export class TraceText {
  private names?: string[];
  private text = '';

  add(step: number, row: TraceRow): void {
    if (!this.names) {
      this.names = Object.keys(row).filter((name) => name !== 'step');
      this.text = `${['step', ...this.names].map(csvField).join(',')}\n`;
    }
    let line = `${step}`;
    for (const name of this.names) {
      const value = row[name];
      if (typeof value !== 'number') throw new RunError(`Step ${step} gave no number for the trace value "${name}".`);
      line += `,${value}`;
    }
    this.text += `${line}\n`;
  }

  /** The text added since the last call. */
  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}
