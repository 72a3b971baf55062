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
