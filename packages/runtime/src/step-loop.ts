import { setImmediate } from 'node:timers/promises';
import type { Method, PlainData, RunningEstimate } from '@ergode/kernel';
import type { Emit } from './job';
import type { TraceText } from './trace';

/** Steps run back to back for this long. Then the trace and progress go out, and the event loop turns. */
const SLICE_MILLISECONDS = 100;
/** A running estimate may read the whole history, so it gets at most this share of the time. */
const ESTIMATE_SHARE = 0.005;

export interface LoopOptions {
  readonly trace?: TraceText;
  /** Only rank 0 reports. */
  readonly emit?: Emit;
  readonly signal?: AbortSignal;
}

/** Steps `state` until the method is done. */
export async function stepToEnd(method: Method, state: PlainData, { trace, emit, signal }: LoopOptions): Promise<void> {
  const start = performance.now();
  let progress = method.progress(state);
  let estimate: RunningEstimate | undefined;
  let estimateDue = start;

  while (!progress.done) {
    emit?.({ type: 'progress', ...progress, seconds: (performance.now() - start) / 1000, estimate });
    await setImmediate();
    signal?.throwIfAborted();

    const sliceEnd = performance.now() + SLICE_MILLISECONDS;
    try {
      do {
        const row = method.step(state);
        progress = method.progress(state);
        trace?.add(progress.step, row);
      } while (!progress.done && performance.now() < sliceEnd);
    } finally {
      if (trace) emit?.({ type: 'trace', text: trace.take() });
    }

    const now = performance.now();
    if (emit && !progress.done && now >= estimateDue) {
      estimate = method.runningEstimate?.(state);
      estimateDue = now + (performance.now() - now) / ESTIMATE_SHARE;
    }
  }
  emit?.({ type: 'progress', ...progress, seconds: (performance.now() - start) / 1000, estimate });
}
