import { fieldsOf, itemsOf, type Value } from "./template-values.js";

/** That of Jinja's own sandbox. */
const MOST_IN_RANGE = 100_000;
const MOST_CHARACTERS = 32_000_000;
const CHARACTERS_PER_ITEM = 32;
const DEEPEST_CALL = 100;

export const tooLarge = (): Error =>
  new Error(
    `it builds a value past the limit of ${MOST_CHARACTERS / 1e6} million characters, or a million items. ` +
      "Shorten its loops.",
  );

export function range(first: number, second?: number, step = 1): number[] {
  const [start, stop] = second === undefined ? [0, first] : [first, second];
  if (![start, stop, step].every(Number.isInteger) || step === 0) {
    throw new Error("range() takes whole numbers, and a step other than 0.");
  }
  const length = Math.ceil((stop - start) / step);
  if (length > MOST_IN_RANGE) throw new Error(`range() of ${length} numbers is past the limit of ${MOST_IN_RANGE}.`);
  return Array.from({ length }, (_, index) => start + index * step);
}

/** Bounds what one render builds, and how deep it calls. */
export class RenderLimits {
  /** A list that holds another twice doubles in print, though not in memory. */
  readonly #sizes = new WeakMap<Value, number>();
  #depth = 0;

  #sizeOf(value: Value): number {
    if (typeof value.value === "string") return value.value.length;
    const known = this.#sizes.get(value);
    if (known !== undefined) return known;
    const parts = itemsOf(value) ?? fieldsOf(value)?.values();
    // A namespace changes, and may hold itself.
    if (!parts || value.type === "NamespaceValue") return 0;
    let size = 0;
    for (const part of parts) size += CHARACTERS_PER_ITEM + this.#sizeOf(part);
    this.#sizes.set(value, size);
    return size;
  }

  built(value: Value): Value {
    if (this.#sizeOf(value) > MOST_CHARACTERS) throw tooLarge();
    return value;
  }

  calling(call: () => Value): Value {
    if (this.#depth === DEEPEST_CALL)
      throw new Error(`its macros call each other past the limit of ${DEEPEST_CALL} deep.`);
    this.#depth++;
    try {
      return call();
    } finally {
      this.#depth--;
    }
  }
}
