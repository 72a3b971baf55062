import type { Term } from '@ergode/expression';

/** Terms with an entry each, to be visited so that a term comes before all that it is made of. */
export class Agenda<Entry> {
  private readonly order: Term[] = [];
  private readonly entries = new Map<Term, Entry>();

  get(term: Term): Entry | undefined {
    return this.entries.get(term);
  }

  set(term: Term, entry: Entry): void {
    if (!this.entries.has(term)) {
      let [low, high] = [0, this.order.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (this.order[middle].id < term.id) low = middle + 1;
        else high = middle;
      }
      this.order.splice(low, 0, term);
    }
    this.entries.set(term, entry);
  }

  /** Also visits what is added on the way. */
  *drain(): Generator<[Term, Entry]> {
    for (let term = this.order.pop(); term; term = this.order.pop()) yield [term, this.entries.get(term) as Entry];
  }
}
