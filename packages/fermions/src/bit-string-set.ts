/** A growing hash set of bit strings of one length, numbered in the order in which they were added. */
export class BitStringSet {
  private size = 0;
  private strings: Int32Array;
  /** Open addressing, at most half full. A slot holds a string's number plus one. */
  private slots = new Int32Array(1024);

  constructor(private readonly words: number) {
    this.strings = new Int32Array((words * this.slots.length) / 2);
  }

  /** Gives the new string's number, or -1 if the set already has it. */
  add(string: Int32Array): number {
    const slot = this.slotOf(string, 0);
    if (this.slots[slot] !== 0) return -1;
    for (let w = 0; w < this.words; w++) this.strings[this.size * this.words + w] = string[w];
    this.slots[slot] = ++this.size;
    if (2 * this.size === this.slots.length) this.grow();
    return this.size - 1;
  }

  read(index: number, out: Int32Array): void {
    for (let w = 0; w < this.words; w++) out[w] = this.strings[index * this.words + w];
  }

  private slotOf(source: Int32Array, offset: number): number {
    const { words, slots, strings } = this;
    let hash = 0;
    for (let w = 0; w < words; w++) {
      hash = Math.imul(hash ^ source[offset + w], 0x9e3779b1);
      hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      const start = (slots[slot] - 1) * words;
      let w = 0;
      while (w < words && strings[start + w] === source[offset + w]) w++;
      if (w === words) return slot;
    }
  }

  private grow(): void {
    const strings = new Int32Array(2 * this.strings.length);
    strings.set(this.strings);
    this.strings = strings;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let index = 0; index < this.size; index++) this.slots[this.slotOf(strings, index * this.words)] = index + 1;
  }
}
