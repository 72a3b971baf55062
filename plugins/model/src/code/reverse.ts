import { operation, partial, type Term } from '@ergode/expression';
import { Agenda } from './agenda';
import type { ArrayNode, Loop, Program, Reduction } from './program';
import type { Block, Writer } from './writer';

/** What a term's users have passed back to it. */
interface Adjoint {
  /** From its own block. */
  local: Term;
  /** The variable that inner loops add to. */
  gathered?: string;
  /** It lies in a branch that may not be taken, where 0 must win over NaN. */
  masked: boolean;
}

/**
 * Writes the reverse pass, which adds the gradient to `out`. There is no tape: the reverse of a loop recomputes what it
 * needs of each pass. A sum that enters the density linearly has its adjoint before its value, so one loop gives both.
 */
export class ReversePass {
  private readonly program: Program;
  private readonly agendas = new Map<Block, Agenda<Adjoint>>();

  constructor(private readonly writer: Writer) {
    this.program = writer.program;
  }

  run(root: Term): void {
    this.pass(root, this.program.one, this.writer.root, false);
    this.sweep(this.writer.root, true);
  }

  private adjointOf(term: Term, home: Block, masked: boolean): Adjoint {
    const agenda = this.agendas.get(home) ?? new Agenda<Adjoint>();
    this.agendas.set(home, agenda);
    const adjoint = agenda.get(term) ?? { local: this.program.zero, masked };
    adjoint.masked ||= masked;
    agenda.set(term, adjoint);
    return adjoint;
  }

  private pass(term: Term, share: Term, block: Block, masked: boolean): void {
    const { program, writer } = this;
    if (share === program.zero || !program.facts(term).varies) return;
    const home = writer.home(term, block);
    const adjoint = this.adjointOf(term, home, masked);
    if (home === block) adjoint.local = program.apply('+', adjoint.local, share);
    else {
      adjoint.gathered ??= writer.declare(home, '0', 'let');
      block.lines.push(`${adjoint.gathered} += ${writer.value(share, block)};`);
    }
  }

  private asTerm(code: string, block: Block): Term {
    const term = this.program.register(block.loop);
    block.names.set(term, code);
    return term;
  }

  /** `withValues` says that the block's sums will be asked for. */
  private sweep(block: Block, withValues: boolean): void {
    const { program, writer } = this;
    for (const [term, { local, gathered, masked }] of this.agendas.get(block)?.drain() ?? []) {
      const adjoint = gathered ? program.apply('+', local, this.asTerm(gathered, block)) : local;
      const node = program.node(term);
      if (term.kind === 'apply') {
        const masks = masked || operation(term.name).selects === true;
        term.args.forEach((arg, i) => {
          if (!program.facts(arg).varies) return;
          this.pass(arg, program.apply(masks ? 'masked' : '*', adjoint, partial(program.graph, term, i)), block, masks);
        });
      } else if (node?.kind === 'rule') {
        for (const [arg, slope] of node.slopes) {
          this.pass(arg, program.apply(masked ? 'masked' : '*', adjoint, slope), block, masked);
        }
      } else if (node?.kind === 'load') {
        const array = program.node(node.array);
        let name = 'out';
        if (array?.kind === 'array') {
          this.adjointOf(node.array, writer.home(node.array, block), masked);
          const adjoints = array.kernel?.outputAdjoint ?? program.buffer('adjoints', node.array, array.capacity);
          writer.cleared.add(adjoints);
          name = writer.import(adjoints);
        }
        block.lines.push(`${name}[${writer.integer(node.position, block)}] += ${writer.value(adjoint, block)};`);
      } else if (node?.kind === 'sum') this.sum(term, node, adjoint, block, masked, withValues);
      else if (node?.kind === 'array') this.array(term, node, block, masked);
    }
  }

  private sum(term: Term, node: Reduction, adjoint: Term, block: Block, masked: boolean, withValue: boolean): void {
    const { writer } = this;
    // The adjoint may itself need the sum.
    writer.value(adjoint, block);
    const fused = withValue && !block.names.has(term);
    const reverse = (inner: Block): void => {
      this.pass(node.body, adjoint, inner, masked);
      this.sweep(inner, fused);
    };
    if (fused) block.names.set(term, writer.sum(block, node, reverse));
    else writer.inLoops(block, [node.loop], reverse);
  }

  /** Each adjoint is cleared as it is read, so the array is ready for its next use. */
  private array(term: Term, { kernel, capacity, fills, running }: ArrayNode, block: Block, masked: boolean): void {
    const { program, writer } = this;
    const adjoints = writer.import(kernel?.inputAdjoint ?? program.buffer('adjoints', term, capacity));
    const values = kernel || running ? undefined : block.names.get(term);
    if (kernel) block.lines.push(`${writer.import(kernel.backward)}();`);
    const later = running ? `${writer.declare(block, '0', 'let')} += ` : '';
    for (const { loops, position, body } of fills) {
      const reverse = (inner: Block): void => {
        const at = writer.integer(position, inner);
        const share = this.asTerm(writer.declare(inner, `${later}${adjoints}[${at}]`), inner);
        inner.lines.push(`${adjoints}[${at}] = 0;`);
        this.pass(body, share, inner, masked);
        if (inner === block) return;
        if (values && writer.home(body, inner) === inner && body.kind === 'apply') {
          inner.names.set(body, `${values}[${at}]`);
        }
      };
      this.reverseLoops(block, loops, reverse, running);
    }
  }

  private reverseLoops(block: Block, loops: readonly Loop[], seed: (inner: Block) => void, backwards = false): void {
    if (loops.length === 0) return seed(block);
    const write = (inner: Block): void => {
      this.reverseLoops(inner, loops.slice(1), seed, backwards);
      this.sweep(inner, false);
    };
    this.writer.inLoops(block, [loops[0]], write, backwards);
  }
}
