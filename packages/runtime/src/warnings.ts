import type { Context } from '@ergode/kernel';
import type { Emit } from './job';

/** A run's warnings, without repeats. Only rank 0, which has `emit`, keeps any. */
export class Warnings {
  private readonly given = new Set<string>();
  private doubts?: string[];

  constructor(private readonly emit?: Emit) {}

  readonly add: Context['warn'] = (message, options) => {
    if (!this.emit || this.given.has(message)) return;
    if (this.doubts) {
      if (!options?.lasting) this.doubts.push(message);
      return;
    }
    this.given.add(message);
    this.emit({ type: 'warning', message });
  };

  list(): string[] {
    return [...this.given];
  }

  /** Runs `action` in silence, and gives those of its warnings that more steps may cure. */
  doubtsOf(action: () => void): string[] {
    const doubts = (this.doubts = []);
    try {
      action();
    } finally {
      this.doubts = undefined;
    }
    return doubts;
  }
}
