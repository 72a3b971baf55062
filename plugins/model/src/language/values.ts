import type { Term } from '@ergode/expression';
import { arrayOf, sumOverAll } from '../code/loops';
import type { Fill, Loop, Program } from '../code/program';

/** The length of an axis. That of a slice may change from one pass of a loop to the next. */
export interface Length {
  readonly term: Term;
  readonly most: number;
}

/** A scalar, vector or matrix, as a recipe for its elements. Recipes compose, so element-wise work needs no arrays. */
export interface Value {
  readonly shape: readonly Length[];
  /** Indices count from 0. */
  at(indices: readonly Term[]): Term;
  /** A typical element, and the value itself if it is a scalar. */
  readonly sample: Term;
  /** How many recipes lie under this one. */
  readonly depth: number;
  /** Its elements row by row, if it is stored data. */
  readonly data?: Float64Array;
  readonly rowOf?: { readonly matrix: Value; readonly row: Term };
}

export interface Data {
  readonly shape: readonly number[];
  readonly values: Float64Array;
}

/** Recipes call one another, so a longer chain is cut by storing it. */
const DEEPEST_RECIPE = 100;

/** Makes values. */
export class Values {
  /** The loops of typical elements. They are never run. */
  private readonly probes: readonly Loop[];

  constructor(readonly program: Program) {
    this.probes = [program.loop(program.one), program.loop(program.one)];
  }

  length(count: number): Length {
    return { term: this.program.constant(count), most: count };
  }

  scalar(term: Term): Value {
    return { shape: [], at: () => term, sample: term, depth: 0 };
  }

  make(shape: readonly Length[], element: Value['at'], parts: readonly Value[] = []): Value {
    const typical = shape.map((_, axis) => this.probes[axis].index);
    const sample = element(typical);
    if (shape.length === 0) return this.scalar(sample);
    const at: Value['at'] = (indices) => (indices.every((each, k) => each === typical[k]) ? sample : element(indices));
    const depth = 1 + parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0);
    return depth > DEEPEST_RECIPE ? this.copied({ shape, at, sample, depth }) : { shape, at, sample, depth };
  }

  /** Where an element lies in an array that is stored row by row. */
  position(shape: readonly Length[], [first, second]: readonly Term[]): Term {
    const { program } = this;
    if (shape.length < 2) return first ?? program.zero;
    return program.shift(program.apply('*', first, program.constant(shape[1].most)), second);
  }

  inArray(array: Term, shape: readonly Length[], offset = 0): Value {
    const { program } = this;
    const node = program.node(array);
    const start = program.constant(offset);
    const value = this.make(shape, (at) => program.load(array, program.shift(this.position(shape, at), start)));
    return node?.kind === 'data' ? { ...value, data: node.values } : value;
  }

  fromData({ shape, values }: Data): Value {
    const lengths = shape.map((count) => this.length(count));
    return this.inArray(this.program.data(values), lengths);
  }

  /** New loops over a shape, and their indices. */
  loopsOver(shape: readonly Length[]): { loops: Loop[]; indices: Term[] } {
    const loops = shape.map(({ term }) => this.program.loop(term));
    return { loops, indices: loops.map(({ index }) => index) };
  }

  /** Writes the value row by row, from `offset` on. */
  fill(value: Value, offset = 0): Fill {
    const { loops, indices } = this.loopsOver(value.shape);
    const position = this.program.shift(this.position(value.shape, indices), this.program.constant(offset));
    return { loops, position, body: value.at(indices) };
  }

  /** The value, computed once into an array. */
  copied(value: Value, running = false): Value {
    const capacity = value.shape.reduce((all, { most }) => all * most, 1);
    const array = arrayOf(this.program, { kind: 'array', capacity, fills: [this.fill(value)], running });
    return this.inArray(array, value.shape);
  }

  /** The value in a form whose elements cost one read each. */
  stored(value: Value): Value {
    const isRead = value.sample.kind === 'constant' || this.program.node(value.sample)?.kind === 'load';
    return value.shape.length === 0 || isRead ? value : this.copied(value);
  }

  /** The elements of a value that the data alone decide, row by row. */
  numbers(value: Value): Float64Array {
    if (value.shape.length === 0) return Float64Array.of(value.sample.kind === 'constant' ? value.sample.value : NaN);
    return value.data ?? (this.copied(value).data as Float64Array);
  }

  sum(value: Value): Term {
    const { loops, indices } = this.loopsOver(value.shape);
    return sumOverAll(this.program, loops, value.at(indices));
  }

  varies(value: Value): boolean {
    return this.program.facts(value.sample).varies;
  }

  /** Whether it is the same in every pass of the model's loops. */
  isSteady({ shape, sample }: Value): boolean {
    const { loops } = this.program.facts(sample);
    return shape.every(({ term }) => term.kind === 'constant') && loops.every((loop) => this.probes.includes(loop));
  }

  /** Pairs up the elements of values whose shapes agree. A scalar pairs with all. */
  map(operands: readonly Value[], combine: (elements: Term[]) => Term): Value {
    const shape = operands.find((each) => each.shape.length > 0)?.shape ?? [];
    const steady = operands.map((each) => this.isSteady(each));
    const parts = operands.map((each, k) => (steady[k] && steady.includes(false) ? this.stored(each) : each));
    return this.make(shape, (indices) => combine(parts.map((part) => part.at(indices))), parts);
  }
}
