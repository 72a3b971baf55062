import type { z } from 'zod';
import type { Capability, Implementing } from './capability';
import type { Context } from './context';

/** A family of components that fill the same slots. */
export interface Kind {
  readonly name: string;
  readonly summary: string;
}

/** The part of a definition that every kind shares. */
export interface ComponentBody<Options extends z.ZodType, Instance> {
  /** In kebab-case, and unique within its kind. */
  readonly name: string;
  /** One line. */
  readonly summary: string;
  /** The works that a user of this component should cite, each as one line of plain text. */
  readonly cite?: readonly string[];
  /** A strict object whose fields are described. */
  readonly options: Options;
  /** Options of a similar component that this one lets pass with a warning, so that only `use` need change. */
  readonly ignores?: readonly string[];
  /** Checks the options and reads the inputs. `validate` calls it too, so long work waits until it is asked for. */
  create(options: z.output<Options>, context: Context): Instance;
}

export interface Component<Options extends z.ZodType = z.ZodType, Instance = unknown> extends ComponentBody<
  Options,
  Instance
> {
  readonly kind: string;
  /** The instance implements all of these. */
  readonly provides: readonly Capability[];
  /**
   * For a method: it runs on every thread of every process, and shares its work out. With `threads` it runs on those
   * of one process, so they may write to shared memory. Otherwise one thread runs it.
   */
  readonly parallel?: boolean | 'threads';
  /**
   * For a method: the options that a resumed run may change, since the steps taken so far do not depend on them.
   * The default is `iterations`.
   */
  adjustable?(options: z.output<Options>): readonly string[];
}

export type ComponentDefiner = <
  Options extends z.ZodType,
  const Provides extends readonly Capability[],
  Instance extends Implementing<Provides>,
>(
  body: ComponentBody<Options, Instance> & { readonly provides: Provides },
) => Component<Options, Instance>;

/** Makes the `define…` function of a kind whose components choose their capabilities. */
export function componentDefiner(kind: Kind): ComponentDefiner {
  return (body) => ({ ...body, kind: kind.name });
}
