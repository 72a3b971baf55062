import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { type Communicator, InputError, type Method, type PlainData } from '@ergode/kernel';
import { Checkpoints } from '../checkpoint/checkpoints';
import type { Emit } from '../job';
import type { Warnings } from '../warnings';
import { writing } from './durable';
import { RESULT, TRACE } from './layout';
import { type RunRecord, writeRecord } from './record';
import { TraceFile } from './trace';

export interface Position {
  readonly state: PlainData;
  /** Calls of `step` so far. */
  readonly steps: number;
}

/** One rank's part in keeping a run folder. Rank 0 is the one that has `emit`. */
export class Journal {
  readonly checkpoints: Checkpoints;
  trace?: TraceFile;

  constructor(
    private readonly folder: string,
    communicator: Communicator,
    parallel: boolean,
    private readonly warnings: Warnings,
    private readonly emit?: Emit,
  ) {
    this.checkpoints = new Checkpoints(folder, communicator, parallel);
  }

  /** Only rank 0 has the record. */
  begin(method: Method, record?: RunRecord): Position {
    if (record) writeRecord(this.folder, record);
    this.openTrace(0);
    return { state: method.init(), steps: 0 };
  }

  /** Changes nothing in the folder until it is sure that the run can go on. */
  resume(method: Method, earlier: RunRecord, record?: RunRecord): Position {
    const stored = this.checkpoints.load(this.warnings.add);
    const position = stored ?? { state: method.init(), steps: 0 };
    const { step, total = Infinity } = method.progress(position.state);
    if (step > total) {
      throw new InputError(`The run has taken ${step} steps, so it cannot be shortened to ${total}.`, {
        hint: 'A resumed run can only be lengthened.',
      });
    }
    for (const warning of stored?.warnings ?? []) this.warnings.add(warning);
    this.checkpoints.tidy();
    if (record) {
      const result = join(this.folder, RESULT);
      if (record.experiment !== earlier.experiment && existsSync(result)) {
        writing(result, () => renameSync(result, join(this.folder, `result-step-${step}.json`)));
      }
      writeRecord(this.folder, record);
    }
    this.openTrace(stored?.traceBytes ?? 0);
    return position;
  }

  save(method: Method, { state, steps }: Position): void {
    const { count } = this.checkpoints.usage;
    this.checkpoints.save(state, steps, () => ({
      steps,
      traceBytes: this.trace?.sync() ?? 0,
      warnings: this.warnings.list(),
    }));
    if (this.checkpoints.usage.count > count) this.emit?.({ type: 'checkpoint', step: method.progress(state).step });
  }

  private openTrace(kept: number): void {
    if (this.emit) this.trace = new TraceFile(join(this.folder, TRACE), kept, this.warnings.add);
  }
}
