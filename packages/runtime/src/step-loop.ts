import { setImmediate } from 'node:timers/promises';
import type { Communicator, Method, PlainData, Progress, RunningEstimate } from '@ergode/kernel';
import { gatherJoined } from '@ergode/numerics';
import type { TraceFile } from './folder/trace';
import type { Emit, Ending } from './job';
import { nextCheck } from './stopping/targets';

/** Steps run back to back for about this long. Then the ranks meet, and the event loop turns. */
const SLICE_MILLISECONDS = 150;
/** A slice has at most this many times the steps of the last, whose time may have been a fluke. */
const SLICE_GROWTH = 4;
/** A running estimate may read the whole history, so it gets at most this share of the time. */
const ESTIMATE_SHARE = 0.005;

export interface Loop {
  readonly communicator: Communicator;
  /** Only rank 0 reports and traces. */
  readonly emit?: Emit;
  readonly trace?: TraceFile;
  readonly stopRequest: Int32Array;
  /** As `Date.now()`. */
  readonly deadline: number;
  readonly checkpointSeconds: number;
  /** These two are called on every rank together. */
  checkpoint?(steps: number): void;
  meetsTargets?(): boolean;
}

/** Steps a method in slices. Clocks differ, so rank 0 alone decides how long a slice is and what follows it. */
export class StepLoop {
  private progress: Progress;
  private readonly firstStep: number;
  private readonly start = performance.now();
  private estimate?: RunningEstimate;
  private estimateDue = 0;
  private slice = { steps: 0, milliseconds: 0 };
  private lastCheckpoint = { end: this.start, milliseconds: 0 };

  /** `steps` counts the calls of `step`, those before a checkpoint included. */
  constructor(
    private readonly method: Method,
    private readonly state: PlainData,
    public steps: number,
    private readonly loop: Loop,
  ) {
    this.progress = method.progress(state);
    this.firstStep = this.progress.step;
  }

  async run(): Promise<Ending> {
    const { loop } = this;
    for (;;) {
      this.report();
      if (this.progress.done) return 'done';
      if (this.steps === nextCheck(this.steps) && loop.meetsTargets?.()) return 'target';
      await setImmediate();

      const wishes = gatherJoined(loop.communicator, this.wish());
      const [, late, checkpointDue, length] = wishes;
      if (wishes.some((wish, at) => at % 4 === 0 && wish === 1)) return 'request';
      if (late) return 'time';
      if (checkpointDue) this.checkpoint();
      this.take(loop.meetsTargets ? Math.min(length, nextCheck(this.steps + 1) - this.steps) : length);
    }
  }

  /** Whether to stop, whether time is up, whether to checkpoint, and the steps of the next slice. */
  private wish(): Float64Array {
    const { slice, lastCheckpoint, loop } = this;
    const fitting = Math.floor((slice.steps * SLICE_MILLISECONDS) / slice.milliseconds) || 1;
    // The next slice, a checkpoint on either side of it, and as much again for safety.
    const needed = 2 * (slice.milliseconds + 2 * lastCheckpoint.milliseconds);
    const between = 1000 * loop.checkpointSeconds;
    return Float64Array.of(
      Atomics.load(loop.stopRequest, 0),
      Number(slice.steps > 0 && Date.now() + needed >= loop.deadline),
      Number(slice.steps > 0 && performance.now() - lastCheckpoint.end >= between),
      between === 0 ? 1 : Math.max(1, Math.min(fitting, SLICE_GROWTH * slice.steps)),
    );
  }

  private checkpoint(): void {
    const start = performance.now();
    this.loop.checkpoint?.(this.steps);
    const end = performance.now();
    this.lastCheckpoint = { end, milliseconds: end - start };
  }

  private take(length: number): void {
    const { method, state } = this;
    const { trace } = this.loop;
    const start = performance.now();
    let taken = 0;
    try {
      for (; taken < length && !this.progress.done; taken++) {
        const row = method.step(state);
        this.progress = method.progress(state);
        trace?.add(this.progress.step, row);
      }
    } finally {
      trace?.flush();
    }
    this.steps += taken;
    this.slice = { steps: taken, milliseconds: performance.now() - start };
  }

  private report(): void {
    const { progress, firstStep, loop } = this;
    if (!loop.emit) return;
    const now = performance.now();
    // Before a step, a resumed method may not have built what the estimate needs.
    if (this.slice.steps > 0 && !progress.done && now >= this.estimateDue) {
      this.estimate = this.method.runningEstimate?.(this.state);
      this.estimateDue = now + (performance.now() - now) / ESTIMATE_SHARE;
    }
    loop.emit({
      type: 'progress',
      ...progress,
      firstStep,
      seconds: (now - this.start) / 1000,
      estimate: this.estimate,
    });
  }
}
