import { formatDuration, formatMeasurement, formatNumber, wrap } from '@ergode/report';
import type { PointsEvent, ProgressEvent, RunEvent } from '@ergode/runtime';
import type { SingleBar } from 'cli-progress';

/** Shows a run's progress and warnings. */
export interface Display {
  show(event: RunEvent): void;
  close(): void;
}

/** A log gets its first line after this long. The gaps then double, up to the longest. */
const FIRST_LINE_SECONDS = 10;
const LONGEST_GAP_SECONDS = 600;
const BAR_WIDTH = 20;
const WARNING_WIDTH = 100;

/** One line in a log, and broken between words on a terminal. */
export function warningText(message: string, { isTTY, columns }: NodeJS.WriteStream): string {
  const text = `warning: ${message}`;
  return `${isTTY ? wrap(text, Math.min(columns || 80, WARNING_WIDTH) - 2).join('\n  ') : text}\n`;
}

function timeLeft(done: number, left: number, seconds: number): string[] {
  return done > 0 && left > 0 ? [`${formatDuration(Math.ceil((seconds * left) / done)).replace('.0', '')} left`] : [];
}

/** Such as `5/12 points, 1 failed, 40 s left`. */
function pointsText({ ended, total, skipped, failed, seconds }: PointsEvent): string {
  const failures = failed > 0 ? [`${failed} failed`] : [];
  return [`${ended}/${total} points`, ...failures, ...timeLeft(ended - skipped, total - ended, seconds)].join(', ');
}

/** Such as `step 120/400, 12 s left, energy -76.1199 ± 0.0012 hartree`. */
export function progressText({ step, firstStep, total, seconds, estimate }: ProgressEvent): string {
  const parts = [total === undefined ? `step ${step}` : `step ${step}/${total}`];
  if (total !== undefined) parts.push(...timeLeft(step - firstStep, total - step, seconds));
  if (estimate) {
    const { name, value, error, unit = '' } = estimate;
    parts.push(`${name} ${error ? formatMeasurement(value, error) : formatNumber(value, 8)} ${unit}`.trimEnd());
  }
  return parts.join(', ');
}

function plainDisplay(stream: NodeJS.WriteStream, quiet: boolean): Display {
  let due = quiet ? Infinity : FIRST_LINE_SECONDS;
  return {
    show(event) {
      if (event.type === 'warning') stream.write(warningText(event.message, stream));
      if ((event.type !== 'progress' && event.type !== 'points') || event.seconds < due) return;
      if (event.type === 'points' ? event.ended === event.total : event.done) return;
      stream.write(`${event.type === 'points' ? pointsText(event) : progressText(event)}\n`);
      due = event.seconds + Math.min(event.seconds, LONGEST_GAP_SECONDS);
    },
    close: () => undefined,
  };
}

/** The cursor stays visible and the terminal's modes unchanged, so no way of ending the process leaves them wrong. */
function barDisplay(stream: NodeJS.WriteStream, Bar: typeof SingleBar): Display {
  let text = '';
  let fraction: number | undefined;
  const format = (): string => {
    // The terminal echoes ^C after the line, which must not wrap.
    const room = (stream.columns || 80) - 3;
    const width = Math.min(BAR_WIDTH, room - text.length - 1);
    if (fraction === undefined || width < 5) return text.slice(0, room);
    return `${'█'.repeat(Math.round(fraction * width)).padEnd(width, '░')} ${text}`;
  };
  const bar = new Bar({ stream, format, linewrap: true, hideCursor: false, clearOnComplete: true });
  const draw = (): void => (bar.isActive ? bar.render() : bar.start(1, 0));
  return {
    show(event) {
      if (event.type === 'warning') {
        bar.stop();
        stream.write(warningText(event.message, stream));
      } else if (event.type === 'status') {
        [text, fraction] = [`${event.message}...`, undefined];
      } else if (event.type === 'points') {
        [text, fraction] = [pointsText(event), event.ended / event.total];
      } else if (event.type === 'progress') {
        [text, fraction] = [progressText(event), event.total ? Math.min(1, event.step / event.total) : undefined];
      }
      if (text !== '') draw();
    },
    close: () => bar.stop(),
  };
}

/** A bar on a terminal, and plain lines now and then anywhere else. */
export async function openDisplay(stream: NodeJS.WriteStream, quiet: boolean): Promise<Display> {
  if (quiet || !stream.isTTY || process.env.TERM === 'dumb') return plainDisplay(stream, quiet);
  const { default: progress } = await import('cli-progress');
  return barDisplay(stream, progress.SingleBar);
}
