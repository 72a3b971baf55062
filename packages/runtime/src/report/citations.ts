import type { Citation } from '@ergode/kernel';
import type { Plan } from '../experiment/plan';

/** What the components of these trees cite, each work once, from the root down. */
export function citationsOf(roots: readonly Plan[]): Citation[] {
  const citers = new Map<string, Set<string>>();
  const visit = ({ component: { name, cite = [] }, slots }: Plan): void => {
    for (const reference of [cite].flat().map(String))
      citers.set(reference, (citers.get(reference) ?? new Set<string>()).add(name));
    for (const { plan } of slots) visit(plan);
  };
  roots.forEach(visit);
  return [...citers].map(([reference, components]) => ({ reference, components: [...components] }));
}
