import type { InputError } from '@ergode/kernel';
import { Parser } from './parser';
import { type Position, refusalAt, type Source } from './source';
import type { Expression } from './syntax';

export type Call = Extract<Expression, { kind: 'call' }>;

/** A statement of a model, as written. */
export type Statement = { readonly at: Position } & (
  | { readonly kind: 'define'; readonly name: string; readonly value: Expression }
  /** `y ~ d(a, b)`, held as the call `d(y, a, b)`. */
  | { readonly kind: 'sample'; readonly call: Call }
  | { readonly kind: 'add'; readonly value: Expression }
  | {
      readonly kind: 'for';
      readonly name: string;
      readonly from: Expression;
      readonly to: Expression;
      readonly body: readonly Statement[];
    }
);

const MOST_NESTED_LOOPS = 50;
const STAN_TYPES = /^(real|int|vector|row_vector|matrix|array|simplex|ordered)$/;
const STAN_BLOCKS = /^(data|parameters|transformed|model|generated|functions)$/;

function parseLoop(parser: Parser, depth: number): Statement {
  const at = parser.next();
  if (depth >= MOST_NESTED_LOOPS) throw refusalAt(parser.source, at, `Loops are nested more than ${depth} deep`);
  parser.expect('(');
  if (parser.peek().kind !== 'name') throw parser.unexpected('the name of the loop variable');
  const name = parser.next().text;
  parser.expect('in');
  const from = parser.expression();
  parser.expect(':');
  const to = parser.expression();
  parser.expect(')');
  if (parser.peek().kind === 'newline') parser.next();
  if (!parser.accept('{')) throw parser.unexpected('"{"', 'The body of a loop stands in braces.');
  const body = parseBlock(parser, depth + 1);
  if (!parser.accept('}')) throw refusalAt(parser.source, at, 'There is no "}" to close the loop that starts');
  return { kind: 'for', name, from, to, body, at };
}

/** The refusal of what follows `left`, which would be a statement in Stan or R. */
function notAStatement(parser: Parser, left: Expression): InputError {
  const next = parser.peek().text;
  const head = left.kind === 'index' ? left.target : left;
  const word = head.kind === 'name' || head.kind === 'call' ? head.name : '';
  let hint = 'A statement is "name = …", "… ~ distribution(…)", "target += …" or "for (n in a:b) { … }".';
  if (next === '+=') hint = 'Only "target" can be added to. Use sum or cumulative_sum.';
  else if (word === 'if') hint = 'There is no "if" statement. Use the function if(condition, a, b).';
  else if (next === '=')
    hint = 'A name is defined whole, as in "mu = a + b * x". For a recurrence, use cumulative_sum.';
  else if (STAN_TYPES.test(word)) hint = 'Names need no type. Declare parameters under "parameters".';
  else if (STAN_BLOCKS.test(word)) hint = 'Write the statements alone, without the blocks of a Stan program.';
  else if (left.kind === 'binary' && left.operator === '<') hint = 'Define a name with "=".';
  return parser.unexpected('"~"', hint);
}

function parseSimple(parser: Parser): Statement {
  const at = parser.peek();
  const second = parser.peek(1).text;
  if (at.kind === 'name' && (second === '=' || (second === '+=' && at.text === 'target'))) {
    parser.next();
    parser.next();
    const value = parser.expression();
    return second === '=' ? { kind: 'define', name: at.text, value, at } : { kind: 'add', value, at };
  }
  const left = parser.expression();
  if (!parser.accept('~')) throw notAStatement(parser, left);
  const name = parser.peek();
  if (name.kind !== 'name') throw parser.unexpected('the name of a distribution');
  parser.next();
  parser.expect('(');
  const args = [left];
  do args.push(parser.expression());
  while (parser.accept(','));
  parser.expect(')');
  if (parser.peek().text === 'T') {
    throw parser.unexpected('the end of the statement', 'There is no truncation. Give the parameter bounds.');
  }
  return { kind: 'sample', call: { kind: 'call', name: name.text, args, conditional: false, at: name }, at };
}

function parseBlock(parser: Parser, depth: number): Statement[] {
  const statements: Statement[] = [];
  const atSeparator = (): boolean => parser.peek().kind === 'newline' || parser.peek().text === ';';
  const atEnd = (): boolean => parser.peek().kind === 'end' || parser.peek().text === '}';
  while (!atEnd()) {
    if (atSeparator()) parser.next();
    else if (parser.peek().text === 'for' && parser.peek(1).text === '(') statements.push(parseLoop(parser, depth));
    else {
      statements.push(parseSimple(parser));
      if (!atSeparator() && !atEnd()) throw parser.unexpected('an operator or the end of the statement');
    }
  }
  return statements;
}

/** Parses a text that is a list of statements. */
export function parseStatements(source: Source): Statement[] {
  const parser = new Parser(source, { statements: true });
  const statements = parseBlock(parser, 0);
  if (parser.peek().kind !== 'end') throw parser.unexpected('a statement');
  return statements;
}
