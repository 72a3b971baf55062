import { type Expression, foldExpression, type Position, type Statement, type Term } from '@ergode/expression';
import { findFirst } from '../code/compile';
import { sumOverAll } from '../code/loops';
import type { Loop } from '../code/program';
import type { Checker, Search } from './checker';
import { logDensityOf, startOf } from './densities';
import { checkExpression, type Names } from './expressions';
import { wholeNumber } from './indexing';
import type { Value } from './values';

/** A checked statement other than a loop. */
export interface Step {
  readonly at: Position;
  /** What it defines. Without a name, it adds to the density. */
  readonly name?: string;
  /** What it adds in one pass of `loops`. */
  readonly term: Term;
  readonly loops: readonly Loop[];
  /** The names that it mentions, and the steps that define some of them. */
  readonly names: ReadonlySet<string>;
  readonly sources: readonly Step[];
  /** Looks for a value of its own that is not finite. */
  readonly search: Search;
  /** They look for invalid arguments. */
  readonly watched: readonly Search[];
}

export interface CheckedModel {
  /** What each statement outside loops, and each outermost loop, adds to the log density. */
  readonly density: readonly Term[];
  readonly steps: readonly Step[];
  /** Those outside loops. */
  readonly definitions: ReadonlyMap<string, Value>;
}

type Of<Kind> = Extract<Statement, { kind: Kind }>;

const MOST_PASSES = 2 ** 31 - 1;

function namesIn(statement: Statement): string[] {
  const names: string[] = [];
  const roots =
    statement.kind === 'for'
      ? [statement.from, statement.to]
      : [statement.kind === 'sample' ? statement.call : statement.value];
  for (const root of roots) foldExpression(root, (each) => each.kind === 'name' && names.push(each.name));
  return names;
}

/** How often each name is mentioned. A mention in a loop counts twice. */
function countMentions(
  statements: readonly Statement[],
  counts = new Map<string, number>(),
  weight = 1,
): Map<string, number> {
  for (const statement of statements) {
    for (const name of namesIn(statement)) counts.set(name, (counts.get(name) ?? 0) + weight);
    if (statement.kind === 'for') countMentions(statement.body, counts, 2);
  }
  return counts;
}

class ModelChecker {
  readonly steps: Step[] = [];
  readonly definitions = new Map<string, Value>();
  private readonly names: Map<string, () => Value>;
  private readonly origins = new Map<string, Step>();
  private readonly loops: Loop[] = [];
  /**
   * Around a loop that is sometimes empty stands a gate: a loop of one pass or none. Its index, always 0, is added to
   * whatever comes from an outer loop, so that nothing is hoisted to where its indices could be out of range.
   */
  private readonly gates: Loop[] = [];

  constructor(
    private readonly checker: Checker,
    given: Names,
    private readonly parameters: ReadonlySet<string>,
  ) {
    this.names = new Map(given);
  }

  /** Gives what the statements add to the density. */
  block(statements: readonly Statement[]): Term[] {
    const mentions = countMentions(statements);
    const terms = statements.map((each) => (each.kind === 'for' ? this.loop(each) : this.step(each, mentions)));
    for (const each of statements) if (each.kind === 'define') this.forget(each.name);
    return terms.filter((term) => term !== this.checker.program.zero);
  }

  private forget(name: string): void {
    this.names.delete(name);
    this.origins.delete(name);
  }

  private bind(name: string, at: Position, value: Value): void {
    const { checker, gates } = this;
    if (this.names.has(name)) {
      const line = this.origins.get(name)?.at.line;
      let what = this.parameters.has(name) ? 'a parameter' : 'in the data';
      if (line !== undefined) what = `defined on line ${line}`;
      else if (checker.loops.some((open) => open.name === name)) what = 'a loop variable';
      throw checker.refusal({
        at,
        cause: `"${name}" is already ${what}, and is defined again`,
        hint: 'A name is defined once. Choose another.',
      });
    }
    const outerGates = gates.length;
    const fixed = this.loops.length === 0 || (value.shape.length === 0 && value.sample.kind === 'constant');
    this.names.set(name, () => {
      if (fixed || gates.length === outerGates) return value;
      const gate = gates[gates.length - 1].index;
      return checker.values.make(value.shape, (at) => checker.program.apply('+', value.at(at), gate), [value]);
    });
  }

  private step(statement: Exclude<Statement, Of<'for'>>, mentions: ReadonlyMap<string, number>): Term {
    const { checker, names } = this;
    const { program, values } = checker;
    const { at } = statement;
    checker.watched = [];
    let value: Value;
    if (statement.kind === 'sample') {
      const { call } = statement;
      const operands = call.args.map((arg) => checkExpression(checker, arg, names));
      value = values.scalar(logDensityOf(checker, call.name, call, operands, true));
    } else value = checkExpression(checker, statement.value, names, statement.kind === 'add');

    const name = statement.kind === 'define' ? statement.name : undefined;
    if (name !== undefined && (mentions.get(name) ?? 0) > 1) value = values.stored(value);
    const subject = name === undefined ? 'The log density' : `"${name}"`;
    const fault = checker.elementFault(
      at,
      [value],
      ([a]) => program.apply('not', program.apply('<', program.apply('abs', a), program.constant(Infinity))),
      ([found], place) => `${subject} is ${found}${place}`,
    );
    if (name === undefined && !values.varies(value)) {
      checker.forbid({ ...fault, hint: 'The data alone decide this, so no point has a finite density.' });
    }
    const mentioned = new Set(namesIn(statement));
    const step: Step = {
      at,
      name,
      term: name === undefined ? values.sum(value) : program.zero,
      loops: [...this.loops],
      names: mentioned,
      sources: [...mentioned].flatMap((each) => this.origins.get(each) ?? []),
      search: checker.search(fault),
      watched: checker.watched,
    };
    if (!checker.skipped) this.steps.push(step);
    if (name !== undefined) {
      this.bind(name, at, value);
      this.origins.set(name, step);
      if (this.loops.length === 0) this.definitions.set(name, value);
    }
    return step.term;
  }

  private loop({ name, from, to, body, at }: Of<'for'>): Term {
    const { checker } = this;
    const { program, values, skipped } = checker;
    const limit = (end: Expression): Term =>
      wholeNumber(checker, startOf(end), checkExpression(checker, end, this.names), 'The limit of a loop');
    const first = limit(from);
    const passes = program.shift(program.apply('-', limit(to), first), program.one);
    checker.forbid({
      at,
      when: program.apply('>', passes, program.constant(MOST_PASSES)),
      shown: [passes],
      cause: ([found]) => `The loop has ${found} passes, and at most ${MOST_PASSES} can be run`,
    });
    const runs = program.apply('>', passes, program.zero);
    checker.skipped ||= !findFirst(program, runs);
    const gated = !checker.skipped && findFirst(program, program.apply('not', runs)) !== undefined;
    const gate = gated ? [program.loop(runs)] : [];
    const loop = program.loop(
      checker.skipped ? program.zero : program.apply('+', passes, gate[0]?.index ?? program.zero),
    );
    const variable = program.shift(loop.index, first);

    const opened = [...gate, loop];
    this.gates.push(...gate);
    this.loops.push(...opened);
    this.bind(name, at, values.scalar(variable));
    checker.loops.push({ name, loop, variable });
    const added = program.graph.sum(this.block(body));
    checker.loops.pop();
    this.forget(name);
    this.loops.length -= opened.length;
    this.gates.length -= gate.length;
    checker.skipped = skipped;
    return sumOverAll(program, opened, added);
  }
}

export function checkModel(
  checker: Checker,
  statements: readonly Statement[],
  given: Names,
  parameters: ReadonlySet<string>,
): CheckedModel {
  const model = new ModelChecker(checker, given, parameters);
  return { density: model.block(statements), steps: model.steps, definitions: model.definitions };
}
