import * as fs from 'node:fs';
import { join } from 'node:path';
import { type Communicator, InputError, type PlainData, RunError } from '@ergode/kernel';
import { gatherLists, Shards } from '@ergode/numerics';
import { syncFolder } from '../folder/durable';
import { CHECKPOINTS } from '../folder/layout';
import { readSealed, writeSealed } from '../folder/sealed-json';
import { causeOf, isSystemError } from '../system-errors';
import { Damage, type Entry, readEntry, writePart } from './part-file';

const MANIFEST = 'manifest.json';

/** What the runtime keeps beside the method's state. Only rank 0's is stored. */
export interface Bookmark {
  /** Calls of `step` so far. */
  readonly steps: number;
  readonly traceBytes: number;
  readonly warnings: readonly string[];
}

interface Manifest extends Bookmark {
  /** The state without its shards. */
  readonly common: Entry;
  /** By shard number, if the state has shards. */
  readonly shards?: readonly Entry[];
}

type Sharded = { shards?: Record<number, unknown> };

/** The checkpoints of one run. Each rank writes its own shards, and any number of ranks can read them back. */
export class Checkpoints {
  readonly usage = { count: 0, seconds: 0, lastBytes: 0 };
  private readonly root: string;
  /** The step of the newest checkpoint that is known to be good. */
  private latest?: number;

  /** Only a parallel method's `shards` are dealt out. */
  constructor(
    folder: string,
    private readonly communicator: Communicator,
    private readonly parallel: boolean,
  ) {
    this.root = join(folder, CHECKPOINTS);
  }

  /** Every rank calls it together. If any fails to write, all throw, and the earlier checkpoints stay. */
  save(state: PlainData, steps: number, bookmark: () => Bookmark): void {
    if (steps === this.latest) return;
    const start = performance.now();
    const { rank } = this.communicator;
    const partial = `${this.pathOf(steps)}.partial`;
    const { shards, ...rest }: Sharded = state;
    const own = this.parallel && shards ? Object.entries(shards) : undefined;
    const values = (own ?? []).map(([shard, value]): [string, unknown] => [`state.shards[${shard}]`, value]);
    if (rank === 0) values.unshift(['state', own ? rest : state]);

    try {
      const parts = this.together(() => {
        fs.mkdirSync(partial, { recursive: true });
        return { ...writePart(partial, `part-${rank}.bin`, values), numbers: own?.map(([shard]) => Number(shard)) };
      });
      this.together(() => {
        if (rank !== 0) return;
        if (parts.flatMap(({ numbers }) => numbers ?? []).some((shard, place) => shard !== place)) {
          throw new RunError('The method cannot be checkpointed: its shards are not dealt out in order from 0.');
        }
        const [common, ...entries] = parts.flatMap((part) => part.entries);
        writeSealed(join(partial, MANIFEST), { ...bookmark(), common, shards: own && entries } satisfies Manifest);
        fs.renameSync(partial, this.pathOf(steps));
        syncFolder(this.root);
        this.prune([steps, this.latest]);
      });
      this.usage.lastBytes = parts.reduce((total, { bytes }) => total + bytes, 0);
    } catch (error) {
      if (rank === 0) this.prune(this.stored());
      throw error;
    }
    this.latest = steps;
    this.usage.count++;
    this.usage.seconds += (performance.now() - start) / 1000;
  }

  /** Every rank calls it together. Gives the newest checkpoint that all can read, or nothing if there never was one. */
  load(warn: (message: string) => void): (Bookmark & { state: PlainData }) | undefined {
    const stored = gatherLists(this.communicator, this.communicator.rank === 0 ? this.stored() : []);
    const faults: string[] = [];
    for (const steps of stored) {
      let loaded: (Bookmark & { state: PlainData }) | undefined;
      let own: string[] = [];
      try {
        loaded = this.read(this.pathOf(steps));
      } catch (error) {
        if (error instanceof Damage) own = [error.message];
        else if (isSystemError(error) && ['ENOENT', 'EIO'].includes(error.code ?? '')) own = ['a file is lost'];
        else if (isSystemError(error))
          throw new InputError(`It cannot be read: ${causeOf(error)}.`, { file: error.path });
        else throw error;
      }
      const [fault] = gatherLists(this.communicator, own);
      if (fault !== undefined) {
        faults.push(`The checkpoint of step ${steps} is damaged: ${fault}.`);
        continue;
      }
      if (faults.length > 0) warn(`${faults.join(' ')} The run goes on from the one before, of step ${steps}.`);
      this.latest = steps;
      return loaded;
    }
    if (faults.length > 0)
      warn(`${faults.join(' ')} There is none before, so the run starts again from its first step.`);
    return undefined;
  }

  /** After `load`, and before the first `save`: removes what is damaged or half written. */
  tidy(): void {
    this.together(() => {
      if (this.communicator.rank === 0) this.prune(this.stored().filter((steps) => steps <= (this.latest ?? -1)));
    });
  }

  private read(folder: string): Bookmark & { state: PlainData } {
    const { common, shards, ...bookmark } = readSealed<Manifest>(join(folder, MANIFEST));
    const state = readEntry(folder, common) as Sharded;
    if (shards) {
      state.shards = new Shards(this.communicator, shards.length).own((shard) => readEntry(folder, shards[shard]));
    }
    return { ...bookmark, state };
  }

  private pathOf(steps: number): string {
    return join(this.root, `step-${steps}`);
  }

  private names(): string[] {
    return fs.statSync(this.root, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(this.root) : [];
  }

  /** Newest first. */
  private stored(): number[] {
    const steps = this.names().flatMap((name) => (/^step-\d+$/.test(name) ? [Number(name.slice(5))] : []));
    return steps.sort((a, b) => b - a);
  }

  /** A checkpoint loses its name before its files, so that a kill leaves none that is half removed. */
  private prune(kept: readonly (number | undefined)[]): void {
    try {
      for (const name of this.names()) {
        const [, steps, suffix] = /^step-(\d+)(\.partial|\.old)?$/.exec(name) ?? [];
        if (steps === undefined || (!suffix && kept.includes(Number(steps)))) continue;
        const doomed = join(this.root, suffix ? name : `${name}.old`);
        if (!suffix) fs.renameSync(join(this.root, name), doomed);
        fs.rmSync(doomed, { recursive: true, force: true });
      }
    } catch {
      // What cannot be removed only takes up room.
    }
  }

  /** Gives every rank's value, or throws on every rank the first one's failure. */
  private together<T>(action: () => T): T[] {
    let outcome: { value?: T; failure?: string };
    try {
      outcome = { value: action() };
    } catch (error) {
      if (isSystemError(error)) {
        outcome = { failure: `A checkpoint could not be written in "${this.root}": ${causeOf(error)}.` };
      } else if (error instanceof RunError) outcome = { failure: error.message };
      else throw error;
    }
    const outcomes = gatherLists(this.communicator, [outcome]);
    const failure = outcomes.find((each) => each.failure !== undefined)?.failure;
    if (failure === undefined) return outcomes.map(({ value }) => value as T);
    throw new RunError(this.latest === undefined ? failure : `${failure} The one of step ${this.latest} is intact.`);
  }
}
