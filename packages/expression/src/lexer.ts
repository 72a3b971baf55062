import { type Position, refusalAt, type Source } from './source';

export interface Token extends Position {
  /** `and`, `or` and `not` are symbols. */
  readonly kind: 'number' | 'name' | 'symbol' | 'newline' | 'end';
  /** In its standard spelling: `**` reads `^`, and a Unicode minus `-`. */
  readonly text: string;
}

export interface LexerOptions {
  /** `//` starts a comment, and a line's end is a token unless a ( or [ is open or the line ends in an operator. */
  readonly statements?: boolean;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\d_₀-₉]*`;
const TOKEN = new RegExp(
  [
    String.raw`(?<newline>\r\n?|\n)`,
    String.raw`(?<blank>[^\S\r\n]+|[\u200b\u2060]|#[^\r\n]*)`,
    String.raw`(?<slashes>//[^\r\n]*)`,
    String.raw`(?<number>(?:\d+(?:\.(?![*/])\d*)?|\.\d+)(?:[eE][-+−]?\d+)?)`,
    `(?<name>${NAME})`,
    String.raw`(?<symbol>\*\*|\.[*/]|[=!<>+]=|&&|\|\||[-+*/^()[\]{},|:;~=<>−–×·⋅÷≤≥≠])`,
  ].join('|'),
  'uy',
);
const WHOLE_NAME = new RegExp(`^${NAME}$`, 'u');
const KEYWORDS = new Set(['and', 'or', 'not']);
const SPELLINGS = new Map(
  Object.entries({
    ...{ '**': '^', '−': '-', '–': '-', '×': '*', '·': '*', '⋅': '*', '÷': '/' },
    ...{ '≤': '<=', '≥': '>=', '≠': '!=', '&&': 'and', '||': 'or' },
  }),
);
const CHARACTER_HINTS: readonly [RegExp, string][] = [
  [/[⁰¹²³⁴-⁹⁻]/, 'Write a power as x^2.'],
  [/%/, 'Write a remainder as mod(a, b).'],
  [/!/, 'Write "not" for negation, and gamma(n + 1) for a factorial.'],
  [/&/, 'Write "and".'],
  [/\?/, 'Write a choice as if(condition, a, b).'],
  [/√/, 'Write sqrt(x).'],
  [/[.\\]/, 'Write a function by its bare name, such as exp(x).'],
];

/** Whether a formula can refer to a variable that is called this. */
export function isName(text: string): boolean {
  return WHOLE_NAME.test(text) && !KEYWORDS.has(text);
}

const endsStatement = (last: Token | undefined): boolean =>
  last !== undefined && last.kind !== 'newline' && (last.kind !== 'symbol' || ')]}'.includes(last.text));

/** The last token is `end`, and stands just after the one before it. */
export function tokenize(source: Source, { statements = false }: LexerOptions = {}): Token[] {
  const { text } = source;
  const tokens: Token[] = [];
  let end: Position = { line: 1, column: 1 };
  let [line, lineStart, open] = [1, 0, 0];
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    const position = { line, column: at - lineStart + 1 };
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (!match?.groups) {
      const [character] = text.slice(at, at + 2);
      const hint = CHARACTER_HINTS.find(([pattern]) => pattern.test(character))?.[1];
      throw refusalAt(source, position, `Unexpected character ${JSON.stringify(character)}`, hint);
    }
    const { newline, slashes, number, name, symbol } = match.groups;
    if (slashes && !statements) {
      throw refusalAt(
        source,
        position,
        'Unexpected "//"',
        'Write floor(a / b) to divide whole numbers, or # to comment.',
      );
    }
    if (newline) {
      if (statements && open === 0 && endsStatement(tokens.at(-1))) tokens.push({ kind: 'newline', text: '', ...end });
      [line, lineStart] = [line + 1, TOKEN.lastIndex];
    }
    if (number) tokens.push({ kind: 'number', text: number.replace('−', '-'), ...position });
    else if (name) tokens.push({ kind: KEYWORDS.has(name) ? 'symbol' : 'name', text: name, ...position });
    else if (symbol) tokens.push({ kind: 'symbol', text: SPELLINGS.get(symbol) ?? symbol, ...position });
    else continue;
    if (symbol === '(' || symbol === '[') open++;
    if (symbol === ')' || symbol === ']') open--;
    end = { line, column: position.column + match[0].length };
  }
  tokens.push({ kind: 'end', text: '', ...end });
  return tokens;
}
