import { literal, operation, type Term } from '@ergode/expression';
import { linearParts, sumOfParts } from './linear';
import type { ArrayNode, Fill, Loop, Program, Reduction } from './program';
import { fastForms, type Pen } from './fast-forms';

/** The body of a function or of one loop, as it is being written. */
export interface Block {
  readonly parent?: Block;
  readonly loop?: Loop;
  readonly lines: string[];
  /** The code for each term that has been computed here. */
  readonly names: Map<Term, string>;
}

/** It reads the parameters from `x`. */
export type Compiled = (x: Float64Array, out: Float64Array) => number;

export const NOTHING = new Float64Array(0);
/** Nested loops can have many more passes than there are data. */
const LARGEST_TABLE = 2 ** 22;
/** A loop this long may be optimised in the middle of its first run. */
const LONG_LOOP = 500;
const REHEARSALS = 10;
const COMPARISONS = new Map(Object.entries({ '==': '===', '!=': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' }));

let functionsMade = 0;

/**
 * Writes one JavaScript function, made only of numbers, invented identifiers and our own operators.
 * A term is written when it is first needed, in the outermost block that can hold it. A loop joins its parent's lines
 * only when it is closed, so whatever it needs from outside comes before it.
 */
export class Writer {
  readonly root: Block = { lines: [], names: new Map() };
  /** The arrays that each call expects to find cleared. */
  readonly cleared = new Set<Float64Array>();
  /** It is 1 while long loops are cut short. */
  private readonly rehearsing = new Int32Array(1);
  private readonly imports = new Map<unknown, string>();
  /** The booleans behind the code for ones and zeros. */
  private readonly truths = new Map<string, string>();
  private identifiers = 0;

  /** A function that is `repeated` reads its costly functions of the data from tables. */
  constructor(
    readonly program: Program,
    private readonly repeated = false,
  ) {
    this.root.names.set(program.point, 'x');
  }

  /** The name by which the code reaches an array or a function. */
  import(thing: unknown): string {
    if (!this.imports.has(thing)) this.imports.set(thing, `k${this.imports.size}`);
    return this.imports.get(thing) as string;
  }

  declare(block: Block, code: string, keyword = 'const'): string {
    const name = `t${this.identifiers++}`;
    block.lines.push(`${keyword} ${name} = ${code};`);
    return name;
  }

  home(term: Term, from: Block): Block {
    const { loops } = this.program.facts(term);
    let block = from;
    while (block.parent && !loops.includes(block.loop as Loop)) block = block.parent;
    return block;
  }

  /** Writes nested loops, with what `write` puts in the innermost. */
  inLoops(parent: Block, loops: readonly Loop[], write: (block: Block) => void, backwards = false): void {
    if (loops.length === 0) return write(parent);
    const [loop, ...inner] = loops;
    let count = this.integer(loop.count, parent);
    if (this.repeated && loop.count.kind === 'constant' && loop.count.value > LONG_LOOP) {
      count = this.declare(parent, `${this.import(this.rehearsing)}[0] === 1 ? 4 : ${count}`);
    }
    const i = `i${this.identifiers++}`;
    const block: Block = { parent, loop, lines: [], names: new Map([[loop.index, i]]) };
    this.inLoops(block, inner, write, backwards);
    const header = backwards ? `let ${i} = ${count} - 1; ${i} >= 0; ${i}--` : `let ${i} = 0; ${i} < ${count}; ${i}++`;
    parent.lines.push(`for (${header}) {\n${block.lines.join('\n')}\n}`);
  }

  integer(term: Term, block: Block): string {
    const code = this.value(term, block);
    return term.kind === 'constant' || this.program.node(term)?.kind === 'index' ? code : `(${code} | 0)`;
  }

  truth(code: string): string {
    return this.truths.get(code) ?? `${code} !== 0`;
  }

  value(root: Term, from: Block): string {
    const known = (term: Term): string | undefined =>
      term.kind === 'constant' ? literal(term.value) : this.home(term, from).names.get(term);
    for (const pending = [root]; pending.length > 0;) {
      const term = pending[pending.length - 1];
      if (known(term) === undefined) {
        const home = this.home(term, from);
        const tabled = this.fromTable(term, home);
        const missing = tabled ? [] : this.prerequisites(term).filter((each) => known(each) === undefined);
        for (const each of missing.reverse()) pending.push(each);
        if (missing.length > 0) continue;
        home.names.set(term, tabled ?? this.compute(term, term.args.map(known) as string[], home));
      }
      pending.pop();
    }
    return known(root) as string;
  }

  fill(block: Block, array: string, { loops, position, body }: Fill, running = false): void {
    const store = running ? `= ${this.declare(block, '0', 'let')} +=` : '=';
    this.inLoops(block, loops, (inner) => {
      inner.lines.push(`${array}[${this.integer(position, inner)}] ${store} ${this.value(body, inner)};`);
    });
  }

  /**
   * Writes a sum, with anything that `alongside` adds to its loop.
   * Logarithms are added by multiplying their arguments, which costs one rounding error each, as adding does.
   */
  sum(block: Block, { loop, body }: Reduction, alongside?: (inner: Block) => void): string {
    const { program } = this;
    const parts = linearParts(program, body, loop, true);
    const logarithms = parts.filter(({ term }) => {
      const { varies, loops } = program.facts(term);
      return term.kind === 'apply' && term.name === 'log' && varies && loops.includes(loop);
    });
    const others = parts.filter((part) => !logarithms.includes(part));
    const rest = logarithms.length > 0 ? sumOfParts(program, others) : body;
    const total = this.declare(block, '0', 'let');
    const products = logarithms.map(() => [this.declare(block, '1', 'let'), this.declare(block, '0', 'let')]);
    this.inLoops(block, [loop], (inner) => {
      alongside?.(inner);
      if (rest !== program.zero) inner.lines.push(`${total} += ${this.value(rest, inner)};`);
      products.forEach(([product, logs], k) => {
        const factor = this.value(logarithms[k].term.args[0], inner);
        const next = this.declare(inner, `${product} * ${factor}`);
        inner.lines.push(
          `if (${next} > 1e-280 && ${next} < 1e280) ${product} = ${next};`,
          `else { ${logs} += Math.log(${product}) + Math.log(${factor}); ${product} = 1; }`,
        );
      });
    });
    products.forEach(([product, logs], k) => {
      block.lines.push(`${total} += ${this.value(logarithms[k].factor, block)} * (${logs} + Math.log(${product}));`);
    });
    return total;
  }

  /** The number of identifiers, which measures the code. */
  get size(): number {
    return this.identifiers;
  }

  private source(result = '0'): string {
    return [
      // V8 shares the code of equal sources, and then no longer treats their arrays as constants.
      `"use strict"; // ${functionsMade++}`,
      ...[...this.imports.values()].map((name, k) => `const ${name} = imports[${k}];`),
      `return function model(x, out) {\n${this.root.lines.join('\n')}\nreturn ${result};\n};`,
    ].join('\n');
  }

  /**
   * A function with long loops is first run with them cut short. Otherwise V8 optimises it inside such a loop, before it
   * has seen the code that follows, and then falls back to its interpreter there in every call.
   */
  link(result?: string, outputs = this.program.dimension): Compiled {
    const compiled = new Function('imports', this.source(result))([...this.imports.keys()]) as Compiled;
    if (this.imports.has(this.rehearsing)) {
      const [x, out] = [new Float64Array(this.program.dimension).fill(0.3), new Float64Array(outputs)];
      this.rehearsing[0] = 1;
      for (let k = 0; k < REHEARSALS; k++) compiled(x, out);
      this.rehearsing[0] = 0;
      for (const array of this.cleared) array.fill(0);
    }
    return compiled;
  }

  /** What to write before a term. Writing these first, and not on demand, keeps the call stack shallow. */
  private prerequisites(term: Term): readonly Term[] {
    const { program } = this;
    if (term.kind === 'apply') return term.args;
    const { loops } = program.facts(term);
    const outside: Term[] = [];
    const inside = new Set(program.inputs(term));
    for (const each of inside) {
      const facts = program.facts(each);
      if (!facts.varies) continue;
      if (facts.loops.every((loop) => loops.includes(loop))) outside.push(each);
      else for (const input of program.inputs(each)) inside.add(input);
    }
    return outside;
  }

  private compute(term: Term, args: string[], block: Block): string {
    if (term.kind === 'apply') return this.operate(term.name, args, block);
    const node = this.program.node(term);
    switch (node?.kind) {
      case 'data':
        return this.import(node.values);
      case 'load':
        return this.declare(block, `${this.value(node.array, block)}[${this.integer(node.position, block)}]`);
      case 'rule':
        return this.value(node.value, block);
      case 'sum':
        return this.sum(block, node);
      case 'max': {
        const most = this.declare(block, '-Infinity', 'let');
        this.inLoops(block, [node.loop], (inner) => {
          inner.lines.push(`${most} = Math.max(${most}, ${this.value(node.body, inner)});`);
        });
        return most;
      }
      case 'array':
        return this.array(term, node, block);
      default:
        throw new RangeError('A term is used outside its loop.');
    }
  }

  private array(term: Term, { kernel, capacity, fills, running }: ArrayNode, block: Block): string {
    const filled = this.import(kernel?.input ?? this.program.buffer('values', term, capacity));
    for (const fill of fills) this.fill(block, filled, fill, running);
    if (!kernel) return filled;
    block.lines.push(`${this.import(kernel.forward)}();`);
    return this.import(kernel.output);
  }

  private operate(name: string, args: string[], block: Block): string {
    const [a, b, c] = args;
    let test: string | undefined;
    if (COMPARISONS.has(name)) test = `${a} ${COMPARISONS.get(name)} ${b}`;
    else if (name === 'not') test = `!(${this.truth(a)})`;
    else if (name === 'and' || name === 'or')
      test = args.map((arg) => this.truth(arg)).join(name === 'or' ? '||' : '&&');
    if (test) {
      const truth = this.declare(block, test);
      this.truths.set(`(${truth} ? 1 : 0)`, truth);
      return `(${truth} ? 1 : 0)`;
    }
    if (name === 'if') return this.declare(block, `${this.truth(a)} ? ${b} : ${c}`);
    const pen: Pen = { declare: (code) => this.declare(block, code), import: (thing) => this.import(thing) };
    const fast = this.repeated ? fastForms.get(name) : undefined;
    if (fast) return this.declare(block, fast(args, pen));
    const rule = operation(name);
    return this.declare(block, rule.code?.(...args) ?? `${this.import(rule.evaluate)}(${args.join(', ')})`);
  }

  private fromTable(term: Term, block: Block): string | undefined {
    const { program } = this;
    const { loops, varies, costly } = program.facts(term);
    if (!this.repeated || varies || !costly || program.node(term)?.kind === 'array') return undefined;
    const length = loops.reduce((all, { count }) => all * (count.kind === 'constant' ? count.value : NaN), 1);
    if (!(length <= (loops.length > 1 ? 1 : 16) * LARGEST_TABLE)) return undefined;
    const position = loops.reduce(
      (outer, { index, count }) => program.apply('+', program.apply('*', outer, count), index),
      program.zero,
    );
    const table = program.buffer('table', term, length, (values) => {
      const writer = new Writer(program);
      writer.fill(writer.root, 'out', { loops, position, body: term });
      writer.link()(NOTHING, values);
    });
    return this.declare(block, `${this.import(table)}[${this.integer(position, block)}]`);
  }
}
