import { InputError } from '@ergode/kernel';
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type YAMLError,
} from 'yaml';
import type { Path } from './tree';

export interface ParsedText {
  readonly data: unknown;
  /** The line of the deepest part of `path` that the text holds, or of line `textLine` of a `|` block there. */
  lineOf(path: Path, textLine?: number): number | undefined;
}

const SYNTAX_HINT = 'Check the indentation, brackets and quotes on this line and the one before.';

function explain(problem: YAMLError, text: string, line: string): [cause: string, hint: string] {
  if (problem.code === 'DUPLICATE_KEY') {
    const key = /^["']?([^:"'\n]*)/.exec(text.slice(problem.pos[0]))?.[1].trim();
    return [`The key "${key}" is given twice.`, 'Remove one of the two.'];
  }
  if (problem.code === 'TAB_AS_INDENT' || (/^ *\t/.test(line) && !/^\s*[{[]/.test(text))) {
    return ['A tab indents this line, which YAML forbids.', 'Indent with spaces.'];
  }
  if (problem.code === 'MULTIPLE_DOCS') {
    return ['A second YAML document starts here.', 'Give each experiment its own file.'];
  }
  return [`This is not valid YAML or JSON: ${problem.message.replace(/\.$/, '')}.`, SYNTAX_HINT];
}

function offsetOf(document: Document, path: Path): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
      : undefined;
    const marker: unknown = isSeq(node) ? node.items[Number(key)] : pair?.key;
    if (!isNode(marker)) break;
    offset = marker.range?.[0];
    node = pair ? pair.value : marker;
  }
  return offset ?? document.contents?.range?.[0];
}

/** Reads YAML 1.2, of which JSON is a part. */
export function parseText(text: string, file: string): ParsedText {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false, logLevel: 'error' });
  const lineAt = (offset = 0): number => lineCounter.linePos(Math.min(offset, text.trimEnd().length)).line;

  const stray = /^[ \t]*(```|\/\/)/m.exec(text);
  if (stray && (document.errors.length > 0 || text.trimStart().startsWith('{'))) {
    const [what, hint] = stray[1] === '//' ? ['A // comment', 'Start it with #.'] : ['A Markdown fence', 'Remove it.'];
    throw new InputError(`${what} is not YAML or JSON.`, { file, line: lineAt(stray.index), hint });
  }
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) {
    const line = lineAt(problem.pos[0]);
    const [cause, hint] = explain(problem, text, text.split('\n')[line - 1] ?? '');
    throw new InputError(cause, { file, line, hint });
  }
  visit(document, {
    Alias(_key, alias, ancestors) {
      const target = alias.resolve(document);
      if (target && !ancestors.includes(target)) return;
      throw new InputError(`The alias *${alias.source} ${target ? 'lies inside its own anchor' : 'has no anchor'}.`, {
        file,
        line: lineAt(alias.range?.[0]),
        hint: `Put &${alias.source} on an earlier value, or quote the text.`,
      });
    },
  });
  const lineOf = (path: Path, textLine?: number): number => {
    const node = textLine === undefined ? undefined : document.getIn(path, true);
    const inBlock = isScalar(node) && node.type === 'BLOCK_LITERAL';
    return inBlock ? lineAt(node.range?.[0]) + (textLine ?? 0) : lineAt(offsetOf(document, path));
  };
  try {
    return { data: document.toJS(), lineOf };
  } catch (error) {
    throw new InputError(`This is not valid YAML: ${(error as Error).message}.`, {
      file,
      hint: 'Check its aliases and merge keys.',
    });
  }
}
