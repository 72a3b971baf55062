import { distance } from 'fastest-levenshtein';

/** The name that `typed` most likely stands for, if any is close. */
export function nearestName(typed: string, names: readonly string[]): string | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_\s]/g, '');
  const wanted = plain(typed);
  const ranked = names
    .map((name) => ({ name, edits: distance(wanted, plain(name)) }))
    .sort((a, b) => a.edits - b.edits);
  const close = ranked.find(({ edits }) => edits <= Math.min(wanted.length - 1, Math.max(2, wanted.length / 3)));
  return (close ?? ranked.find(({ name }) => wanted.length >= 3 && plain(name).startsWith(wanted)))?.name;
}

/** Suggests the nearest name, and lists them all. `plural` says what they are, such as "options". */
export function suggestion(typed: string, names: readonly string[], plural: string): string {
  const nearest = nearestName(typed, names);
  const all = names.length > 0 ? `The ${plural} are: ${names.join(', ')}.` : `There are no ${plural}.`;
  return nearest === undefined ? all : `Did you mean "${nearest}"? ${all}`;
}

export function withArticle(noun: string): string {
  return `${/^[aeiou]/i.test(noun) ? 'an' : 'a'} ${noun}`;
}

export function oneOf(choices: readonly string[]): string {
  const distinct = [...new Set(choices)];
  return distinct.length > 1 ? `${distinct.slice(0, -1).join(', ')} or ${distinct.at(-1)}` : distinct.join('');
}
