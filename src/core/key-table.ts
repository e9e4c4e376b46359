const WORDS = 3;

/**
 * A map from hex digests to a few numbers each. An entry takes some tens of bytes outside the JavaScript heap, against
 * hundreds in a `Map`, which is what lets a run know millions of keys. The first 96 bits tell keys apart.
 */
export class KeyTable {
  #slots = 1024;
  #size = 0;
  #keys = new Uint32Array(this.#slots * WORDS);
  #used = new Uint8Array(this.#slots);
  #values: Float64Array;

  /** `width` is how many numbers a key holds; with none, the table is a set. */
  constructor(private readonly width = 0) {
    this.#values = new Float64Array(this.#slots * width);
  }

  #slotOf(words: ArrayLike<number>): number {
    const keys = this.#keys;
    for (let slot = (words[0] ?? 0) % this.#slots; ; slot = (slot + 1) % this.#slots) {
      const at = slot * WORDS;
      if (!this.#used[slot] || (keys[at] === words[0] && keys[at + 1] === words[1] && keys[at + 2] === words[2])) {
        return slot;
      }
    }
  }

  #put(words: ArrayLike<number>, values: ArrayLike<number>): boolean {
    const slot = this.#slotOf(words);
    const added = !this.#used[slot];
    this.#used[slot] = 1;
    this.#keys.set(words, slot * WORDS);
    this.#values.set(values, slot * this.width);
    return added;
  }

  #grow(): void {
    const [keys, used, values, width] = [this.#keys, this.#used, this.#values, this.width];
    this.#slots *= 2;
    this.#keys = new Uint32Array(this.#slots * WORDS);
    this.#used = new Uint8Array(this.#slots);
    this.#values = new Float64Array(this.#slots * width);
    used.forEach((isUsed, slot) => {
      if (!isUsed) return;
      this.#put(keys.subarray(slot * WORDS, (slot + 1) * WORDS), values.subarray(slot * width, (slot + 1) * width));
    });
  }

  get(key: string): Float64Array | undefined {
    const slot = this.#slotOf(wordsOf(key));
    return this.#used[slot] ? this.#values.slice(slot * this.width, (slot + 1) * this.width) : undefined;
  }

  /** Returns whether the key is new. */
  set(key: string, values: readonly number[] = []): boolean {
    const added = this.#put(wordsOf(key), values);
    if (added && ++this.#size > this.#slots * 0.7) this.#grow();
    return added;
  }
}

function wordsOf(key: string): number[] {
  const wordAt = (at: number): number => Number.parseInt(key.slice(at, at + 8), 16);
  return [wordAt(0), wordAt(8), wordAt(16)];
}
