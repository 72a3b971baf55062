import type { Context } from './context';

/** A named interface that a component can offer and a slot can ask for. Two are the same if their names are. */
export interface Capability<T = unknown> {
  readonly name: string;
  /** Completes "a component that can …". */
  readonly summary: string;
  /** Never set: it carries `T` for the compiler. */
  readonly contract?: T;
}

export function defineCapability<T>(name: string, summary: string): Capability<T> {
  return { name, summary };
}

/** The object that implements every capability in a list. */
export type Implementing<List extends readonly Capability[]> = List extends readonly [
  Capability<infer First>,
  ...infer Rest extends readonly Capability[],
]
  ? First & Implementing<Rest>
  : unknown;

/** Gives the capability `to` to every component that has `from`. */
export interface Adapter<From = unknown, To = unknown> {
  readonly from: Capability<From>;
  readonly to: Capability<To>;
  adapt(source: From, context: Context): To;
}

export function defineAdapter<From, To>(adapter: Adapter<From, To>): Adapter<From, To> {
  return adapter;
}
