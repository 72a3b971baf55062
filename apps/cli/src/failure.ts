import { InputError, RunError } from '@ergode/kernel';
import { renderRefusal } from '@ergode/report';

const FAILED = 1;
const REFUSED = 2;

/** Prints an error and gives the exit status. Only a fault in the code shows a stack trace. */
export function reportFailure(error: unknown, where = ''): number {
  if (error instanceof InputError) {
    process.stderr.write(`error: ${where}${renderRefusal(error)}\n`);
    return REFUSED;
  }
  const fault = error instanceof Error ? (error.stack ?? error.message) : String(error);
  process.stderr.write(`error: ${where}${error instanceof RunError ? error.message : fault}\n`);
  return FAILED;
}
