import type { InputError } from '@ergode/kernel';
import { type LexerOptions, type Token, tokenize } from './lexer';
import { refusalAt, type Source } from './source';
import type { BinaryOperator, Expression, Range } from './syntax';

const [OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER] = [1, 2, 3, 4, 5, 6, 7, 8];
const PRECEDENCE = new Map<string, number>([
  ['or', OR],
  ['and', AND],
  ...['==', '!=', '<', '<=', '>', '>='].map((operator) => [operator, COMPARISON] as const),
  ...['+', '-'].map((operator) => [operator, SUM] as const),
  ...['*', '/', '.*', './'].map((operator) => [operator, PRODUCT] as const),
  ['^', POWER],
]);
/** The parser recurses on nesting, though not on length. */
const MOST_NESTING = 500;

/** Reads expressions from a stream of tokens. A language of statements drives it through the public methods. */
export class Parser {
  private readonly tokens: readonly Token[];
  private cursor = 0;
  private depth = 0;

  constructor(
    readonly source: Source,
    options?: LexerOptions,
  ) {
    this.tokens = tokenize(source, options);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.cursor + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.cursor++;
    return token;
  }

  /** Steps over the symbol if it comes next. */
  accept(symbol: string): boolean {
    const found = this.peek().text === symbol;
    if (found) this.cursor++;
    return found;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`"${symbol}"`);
  }

  /** The refusal of the next token, where `wanted` should have stood. */
  unexpected(wanted: string, hint?: string): InputError {
    const token = this.peek();
    const found = { end: 'the formula ends', newline: 'the line ends' }[token.kind as string];
    const cause = `Expected ${wanted}, but ${found ?? `found "${token.text}"`}`;
    return refusalAt(this.source, token, cause, hint ?? hintBetween(this.tokens[this.cursor - 1], token));
  }

  /** Reads as far as operators of at least the precedence `least` reach. */
  expression(least = OR): Expression {
    if (++this.depth > MOST_NESTING) {
      throw refusalAt(this.source, this.peek(), `The formula is nested more than ${MOST_NESTING} deep`);
    }
    let left = this.prefixed(least);
    for (let previous = 0; ;) {
      const at = this.peek();
      const precedence = PRECEDENCE.get(at.text) ?? 0;
      if (precedence < least) break;
      if (precedence === COMPARISON && previous === COMPARISON) {
        throw refusalAt(this.source, at, 'Comparisons are chained', 'Write a < b < c as a < b and b < c.');
      }
      this.next();
      const right = this.expression(precedence === POWER ? SIGN : precedence + 1);
      left = { kind: 'binary', operator: at.text as BinaryOperator, left, right, at };
      previous = precedence;
    }
    this.depth--;
    return left;
  }

  private prefixed(least: number): Expression {
    const at = this.peek();
    if (least <= NOT && this.accept('not'))
      return { kind: 'unary', operator: 'not', operand: this.expression(NOT), at };
    if (this.accept('-')) return { kind: 'unary', operator: '-', operand: this.expression(SIGN), at };
    if (this.accept('+')) return this.expression(SIGN);
    let target = this.atom();
    for (let bracket = this.peek(); this.accept('['); bracket = this.peek()) {
      target = { kind: 'index', target, indices: this.listUpTo(']', () => this.index()), at: bracket };
    }
    return target;
  }

  private index(): Expression | Range {
    const from = this.peek().text === ':' ? undefined : this.expression();
    if (from && this.peek().text !== ':') return from;
    this.next();
    return { kind: 'range', from, to: [',', ']'].includes(this.peek().text) ? undefined : this.expression() };
  }

  private atom(): Expression {
    const at = this.peek();
    if (this.accept('[')) return { kind: 'list', items: this.listUpTo(']', () => this.expression()), at };
    if (this.accept('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    if (at.kind !== 'number' && at.kind !== 'name') throw this.unexpected('a number, a name or "("');
    this.next();
    if (at.kind === 'number') {
      if (Number(at.text) === Infinity) throw refusalAt(this.source, at, 'The number is too large');
      return { kind: 'number', value: Number(at.text), at };
    }
    if (!this.accept('(')) return { kind: 'name', name: at.text, at };
    const args = [this.expression()];
    let conditional = false;
    while ([',', '|'].includes(this.peek().text)) {
      if (this.next().text === '|') conditional = true;
      args.push(this.expression());
    }
    this.expect(')');
    return { kind: 'call', name: at.text, args, conditional, at };
  }

  private listUpTo<T>(closing: string, item: () => T): T[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    this.expect(closing);
    return items;
  }
}

/** What the user probably meant by `token` after `previous`. */
function hintBetween(previous: Token | undefined, token: Token): string | undefined {
  const isValue = ({ kind }: Token): boolean => kind === 'number' || kind === 'name';
  if (token.text === '=') return 'Write "==" to compare. A formula is only the right side of an equation.';
  if (token.text === '|') return 'Write abs(x) for a magnitude, and "or" for a choice of conditions.';
  if (token.text === '{') return 'Group with round brackets.';
  if (token.text === ',' && previous?.kind === 'number') return 'A number takes a decimal point, and no commas.';
  if (!previous || !(isValue(previous) || previous.text === ')') || !(isValue(token) || token.text === '(')) return;
  if (previous.kind === 'number' && /^d\d*$/i.test(token.text))
    return 'Write an exponent as 1e-3, and a product with "*".';
  const product = `Write a product with "*", as in ${previous.text}*${token.text}`;
  return previous.kind === 'name' ? `${product}, and a function's argument in brackets.` : `${product}.`;
}

/** Parses a text that is one expression. */
export function parseExpression(source: Source): Expression {
  const parser = new Parser(source);
  const expression = parser.expression();
  if (parser.peek().kind !== 'end') throw parser.unexpected('an operator');
  return expression;
}
