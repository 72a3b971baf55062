import { Graph, type Term } from '@ergode/expression';
import { InputError } from '@ergode/kernel';
import type { Kernel } from './matrix-kernel';

/** `index` runs from 0 to `count` − 1. The count depends on data and on outer loops only. */
export interface Loop {
  readonly index: Term;
  readonly count: Term;
}

/** Writes `body` at `position`, in each pass of the nested `loops`. */
export interface Fill {
  readonly loops: readonly Loop[];
  readonly position: Term;
  readonly body: Term;
}

export interface ArrayNode {
  readonly kind: 'array';
  readonly capacity: number;
  readonly fills: readonly Fill[];
  /** It holds the running sums of its one fill. */
  readonly running?: boolean;
  /** The fills make this map's input, and the array is its output. */
  readonly kernel?: Kernel;
}

export interface Reduction {
  /** `max` has no derivative. */
  readonly kind: 'sum' | 'max';
  readonly loop: Loop;
  readonly body: Term;
}

/** What a variable of the scalar graph stands for. */
export type Node =
  | { readonly kind: 'index' }
  /** A variable of the generated code, which the reverse pass names. */
  | { readonly kind: 'register' }
  /** The array of all parameters. */
  | { readonly kind: 'point' }
  | { readonly kind: 'data'; readonly values: Float64Array }
  | { readonly kind: 'load'; readonly array: Term; readonly position: Term }
  /** A value with its derivatives written out, as pairs of an argument and a slope. */
  | { readonly kind: 'rule'; readonly value: Term; readonly slopes: readonly (readonly [Term, Term])[] }
  | Reduction
  | ArrayNode;

export interface Facts {
  /** The loops whose passes it changes with. It is computed in the innermost of them, and no deeper. */
  readonly loops: readonly Loop[];
  /** It depends on the parameters. */
  readonly varies: boolean;
  /** Each pass takes more than a few additions and products. */
  readonly costly: boolean;
}

const FIXED: Facts = { loops: [], varies: false, costly: false };
const CHEAP = new Set(['+', '-', '*', 'negate', 'square', '==', '!=', '<', '<=', '>', '>=']);

/** A model as pure terms: scalar operations, loads from arrays, and loops that make sums and arrays. */
export class Program {
  readonly graph = new Graph();
  readonly zero = this.graph.constant(0);
  readonly one = this.graph.constant(1);
  readonly point: Term;
  /** The length of the point. */
  dimension = 0;
  /** Of the arrays that it holds. */
  bytes = 0;
  private readonly nodes: Node[] = [];
  private readonly known = new Map<Term, Facts>();
  private readonly loads = new Map<string, Term>();
  private readonly buffers = new Map<string, Float64Array>();

  constructor(private readonly mostBytes: number) {
    this.point = this.add({ kind: 'point' }, { ...FIXED, varies: true });
  }

  constant(value: number): Term {
    return this.graph.constant(value);
  }

  apply(name: string, ...args: Term[]): Term {
    return this.graph.apply(name, ...args);
  }

  /** term + by. Constants merge, so `y[n]` in a loop from 1 reads at the loop's own index. */
  shift(term: Term, by: Term): Term {
    const [variable, fixed] = term.kind === 'constant' ? [by, term] : [term, by];
    const inner = variable.args.findIndex((arg) => arg.kind === 'constant' && Number.isInteger(arg.value));
    if (fixed.kind !== 'constant' || variable.kind !== 'apply' || variable.name !== '+' || inner < 0) {
      return this.apply('+', term, by);
    }
    return this.apply('+', variable.args[1 - inner], this.apply('+', variable.args[inner], fixed));
  }

  node(term: Term): Node | undefined {
    return term.kind === 'variable' ? this.nodes[term.slot] : undefined;
  }

  loop(count: Term): Loop {
    const loops: Loop[] = [];
    loops.push({ index: this.add({ kind: 'index' }, { ...FIXED, loops }), count });
    return loops[0];
  }

  register(loop: Loop | undefined): Term {
    return this.add({ kind: 'register' }, { loops: loop ? [loop] : [], varies: true, costly: false });
  }

  data(values: Float64Array): Term {
    return this.add({ kind: 'data', values }, FIXED);
  }

  load(array: Term, position: Term): Term {
    const node = this.node(array);
    if (node?.kind === 'data' && position.kind === 'constant') return this.constant(node.values[position.value] ?? NaN);
    const key = `${array.id} ${position.id}`;
    const term = this.loads.get(key) ?? this.add({ kind: 'load', array, position }, this.joined([array, position]));
    this.loads.set(key, term);
    return term;
  }

  rule(value: Term, slopes: readonly (readonly [Term, Term])[]): Term {
    if (!this.facts(value).varies) return value;
    return this.add({ kind: 'rule', value, slopes }, this.joined([value, ...slopes.flat()]));
  }

  reduction(node: Reduction): Term {
    return this.add(node, this.joined([node.body, node.loop.count], [node.loop], true));
  }

  array(node: ArrayNode): Term {
    const loops = node.fills.flatMap((fill) => fill.loops);
    const inputs = [...node.fills.flatMap(({ position, body }) => [position, body]), ...loops.map((l) => l.count)];
    return this.add(node, this.joined(inputs, loops, true));
  }

  facts(root: Term): Facts {
    // A long sum is as deep as it is long, so this does not recurse.
    for (const pending = [root]; pending.length > 0;) {
      const term = pending[pending.length - 1];
      const missing = term.args.find((arg) => !this.known.has(arg));
      if (missing) pending.push(missing);
      else {
        const costly = term.kind === 'apply' && !CHEAP.has(term.name);
        if (!this.known.has(term)) this.known.set(term, this.joined(term.args, [], costly));
        pending.pop();
      }
    }
    return this.known.get(root) ?? FIXED;
  }

  /** What its value is computed from. */
  inputs(term: Term): readonly Term[] {
    const node = this.node(term);
    if (node?.kind === 'load') return [node.array, node.position];
    if (node?.kind === 'rule') return [node.value];
    if (node?.kind === 'array') return node.fills.map(({ body }) => body);
    return node?.kind === 'sum' || node?.kind === 'max' ? [node.body] : term.args;
  }

  /** Whether it is the same in every pass of every loop, at every point. */
  isFixed(term: Term): boolean {
    const { loops, varies } = this.facts(term);
    return !varies && loops.length === 0;
  }

  /** Refuses the model if an array of this size does not fit beside the others. */
  expectRoom(bytes: number): void {
    if (this.bytes + bytes <= this.mostBytes && bytes < 2 ** 34) return;
    const size = Number(((this.bytes + bytes) / 2 ** 30).toPrecision(3));
    throw new InputError(`The model's arrays need at least ${size} GiB of memory, which is more than they can have.`, {
      hint: 'Check the sizes of its parameters and matrix products.',
    });
  }

  /** Counts an array that is about to be made. */
  reserve(bytes: number): void {
    this.expectRoom(bytes);
    this.bytes += bytes;
  }

  /** An array that all generated functions share. `start` is called when it is first made. */
  buffer(role: string, term: Term, length: number, start?: (values: Float64Array) => void): Float64Array {
    const key = `${role} ${term.id}`;
    let values = this.buffers.get(key);
    if (!values) {
      this.reserve(8 * length);
      this.buffers.set(key, (values = new Float64Array(length)));
      start?.(values);
    }
    return values;
  }

  private joined(inputs: readonly Term[], bound: readonly Loop[] = [], costly = false): Facts {
    const all = inputs.map((input) => this.known.get(input) ?? this.facts(input));
    const loops = [...new Set(all.flatMap((each) => each.loops))].filter((loop) => !bound.includes(loop));
    return {
      loops: loops.sort((a, b) => a.index.id - b.index.id),
      varies: all.some((each) => each.varies),
      costly: loops.length > 0 && (costly || all.some((each) => each.costly)),
    };
  }

  private add(node: Node, facts: Facts): Term {
    const term = this.graph.variable(this.nodes.push(node) - 1);
    this.known.set(term, facts);
    return term;
  }
}
