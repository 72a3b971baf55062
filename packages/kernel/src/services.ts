/** The key of a binding in the run's container. */
export interface Service<T = unknown> {
  readonly name: string;
  /** Never set: it carries `T` for the compiler. */
  readonly contract?: T;
}

export function defineService<T>(name: string): Service<T> {
  return { name };
}

/** Builds a service, once for each run that asks for it. */
export interface ServiceProvider<T = unknown> {
  readonly service: Service<T>;
  create(get: <Other>(service: Service<Other>) => Other): T;
}

/** A file that exists. The result records a hash of it. */
export interface InputFile {
  /** The path to show in messages. */
  readonly path: string;
  bytes(): Uint8Array;
}

/** Paths are relative to the experiment file. */
export interface Files {
  /** Throws an `InputError` if the file cannot be read. */
  open(path: string): InputFile;
  /** Writes on rank 0 only. Chunks let a large file be written piece by piece. */
  write(path: string, chunks: Iterable<string | Uint8Array>): void;
}

export const filesService = defineService<Files>('files');

export interface Machine {
  /** The bytes that this process may use. Only refusals may depend on it, never results. */
  readonly memory: number;
}

export const machineService = defineService<Machine>('machine');
