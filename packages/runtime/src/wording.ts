import { nearestName } from '@ergode/kernel';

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
