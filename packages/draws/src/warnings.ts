import type { Concern } from '@ergode/kernel';

export interface Warning {
  readonly message: string;
  /** More draws would not cure it. */
  readonly lasting: boolean;
}

/** What the estimators had to say about one scalar. */
export interface Remarks {
  /** Such as `theta[2]`. */
  readonly name: string;
  readonly variable: string;
  readonly concerns: readonly Concern[];
  /** From estimators that give only sentences. */
  readonly warnings: readonly Warning[];
}

type Mention = Concern & Pick<Remarks, 'name' | 'variable'>;

const MOST_ELEMENTS = 6;
const MOST_VARIABLES = 20;

function listed(items: readonly string[], most: number): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown[0];
}

function append<T>(groups: Map<string, T[]>, key: string, item: T): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** Names the worst elements, and counts the rest by variable. */
function naming(mentions: readonly Mention[]): string {
  const worstFirst = mentions.toSorted((a, b) => (b.severity ?? 0) - (a.severity ?? 0));
  const named = worstFirst.slice(0, MOST_ELEMENTS).map(({ name, detail }) => (detail ? `${name} (${detail})` : name));
  const rest = new Map<string, string[]>();
  for (const { variable, name } of worstFirst.slice(MOST_ELEMENTS)) append(rest, variable, name);
  const counted = [...rest].map(([variable, names]) =>
    names.length === 1
      ? names[0]
      : `${names.length} ${named.some((name) => name.startsWith(`${variable}[`)) ? 'more ' : ''}elements of ${variable}`,
  );
  return listed([...named, ...counted], MOST_ELEMENTS + MOST_VARIABLES);
}

/** One warning for each kind of trouble, however many scalars have it. */
export function groupedWarnings(remarks: readonly Remarks[]): Warning[] {
  const byProblem = new Map<string, Mention[]>();
  const byWording = new Map<string, (Mention & { warning: string })[]>();
  for (const { name, variable, concerns, warnings } of remarks) {
    // Several estimators may find the same fault.
    for (const [problem, concern] of new Map(concerns.map((each) => [each.problem, each]))) {
      append(byProblem, problem, { ...concern, name, variable });
    }
    for (const [warning, { lasting }] of new Map(warnings.map((each) => [each.message, each]))) {
      const wording = warning.replaceAll(name, '').replace(/\d[\d.]*/g, '');
      append(byWording, wording, { problem: '', advice: '', name, variable, warning, lasting });
    }
  }
  const about = (mentions: readonly Mention[], message: string): Warning => ({
    message,
    lasting: mentions.every(({ lasting }) => lasting),
  });
  return [
    ...[...byProblem].map(([problem, mentions]) =>
      about(mentions, `${problem} for ${naming(mentions)}. ${mentions[0].advice}`),
    ),
    ...[...byWording.values()].map((mentions) => {
      const [{ warning }, ...others] = mentions;
      return about(mentions, others.length === 0 ? warning : `${warning} The same goes for ${naming(others)}.`);
    }),
  ];
}
