import { type Context, type InputFile, InputError, machineService, Registry, serialCommunicator } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';

export interface TestContext extends Context {
  readonly warnings: string[];
}

/** A one-thread context that collects its warnings. */
export function testContext(seed = 1): TestContext {
  const warnings: string[] = [];
  return {
    warnings,
    seed,
    communicator: serialCommunicator,
    random: (path) => deriveRandom(seed, path),
    warn: (message) => void warnings.push(message),
    status: () => undefined,
    service: new Registry([]).openScope([{ service: machineService, create: () => ({ memory: 2 ** 32 }) }]),
  };
}

/** An input file that lives in memory. */
export function memoryFile(path: string, contents: string | Uint8Array): InputFile {
  return { path, bytes: () => (typeof contents === 'string' ? new TextEncoder().encode(contents) : contents) };
}

/** The `InputError` that `action` throws. */
export function refusalOf(action: () => unknown): InputError {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('The input was accepted.');
}
