import type { Position } from './source';

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type BinaryOperator = '+' | '-' | '*' | '/' | '.*' | './' | '^' | Comparison | 'and' | 'or';

/** `from:to` in an index. Either end may be left out. */
export interface Range {
  readonly kind: 'range';
  readonly from?: Expression;
  readonly to?: Expression;
}

/** A formula as written. An operation's position is that of its operator. */
export type Expression = { readonly at: Position } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'unary'; readonly operator: '-' | 'not'; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  /** `conditional` says that a `|` stands among the arguments, as in `normal_lpdf(y | 0, 1)`. */
  | {
      readonly kind: 'call';
      readonly name: string;
      readonly args: readonly Expression[];
      readonly conditional: boolean;
    }
  | { readonly kind: 'list'; readonly items: readonly Expression[] }
  | { readonly kind: 'index'; readonly target: Expression; readonly indices: readonly (Expression | Range)[] }
);

/** From left to right. */
export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'unary':
      return [expression.operand];
    case 'binary':
      return [expression.left, expression.right];
    case 'call':
      return expression.args;
    case 'list':
      return expression.items;
    case 'index': {
      const ends = expression.indices.flatMap((index) => (index.kind === 'range' ? [index.from, index.to] : [index]));
      return [expression.target, ...ends.filter((end) => end !== undefined)];
    }
    default:
      return [];
  }
}

/** Visits children before their parent. It does not recurse, since a long sum is as deep as it is long. */
export function foldExpression<T>(root: Expression, visit: (expression: Expression, children: T[]) => T): T {
  const order: Expression[] = [];
  const pending = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    order.push(next);
    for (const child of childrenOf(next)) pending.push(child);
  }
  const values: T[] = [];
  for (const expression of order.reverse()) {
    values.push(visit(expression, values.splice(values.length - childrenOf(expression).length)));
  }
  return values[0];
}
