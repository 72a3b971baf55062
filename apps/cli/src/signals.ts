import { constants } from 'node:os';

/** Queues send SIGTERM at their deadline, and can be asked for SIGUSR2 ahead of it. Node keeps SIGUSR1 for debugging. */
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGUSR2'] as const;
/** A launcher may pass on a Ctrl-C that the terminal has already delivered. */
const ECHO_MILLISECONDS = 500;

/** Turns signals into a request to checkpoint and stop. Only a second Ctrl-C ends the process at once. */
export class StopSignals {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;

  listen(): void {
    for (const name of STOP_SIGNALS) {
      process.on(name, () => {
        this.controller.abort(name);
        setTimeout(() => process.removeAllListeners('SIGINT'), ECHO_MILLISECONDS).unref();
      });
    }
  }

  /** The exit status, by the shell's convention. */
  get status(): number {
    return 128 + constants.signals[(this.signal.reason as NodeJS.Signals | undefined) ?? 'SIGTERM'];
  }
}
